"""What the project needs for its own work, and the package does not."""
