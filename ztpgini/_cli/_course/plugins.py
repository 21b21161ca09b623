"""Each course's `nbgrader_config.py` names these classes."""

from ztpbook.course.plugins import Grades, Restore

__all__ = ["Grades", "Restore"]
