from ztpbook import *  # noqa: F403
