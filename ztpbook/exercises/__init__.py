"""The keys of the computing exercises, and the check of an answer against its key."""
