"""Settings for nbgrader. Run its commands in this folder."""

import os
import sysconfig

from sqlalchemy import URL

# nbgrader looks for its helper programs on the PATH, even if its environment is not activated.
os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
gradebook = os.path.join(os.path.dirname(os.path.abspath(__file__)), "gradebook.db")

c = get_config()
c.CourseDirectory.course_id = "ztpgini"
c.CourseDirectory.db_url = str(URL.create("sqlite", database=gradebook))  # The path may hold a %.
c.ClearSolutions.code_stub = {"python": ""}  # The starter stays.
c.ClearSolutions.text_stub = '*Write your answer here: double-click to edit this cell.*'
c.Execute.timeout = 300  # Seconds for one cell, before it is interrupted.

# This puts a student's work into a fresh notebook, with their values and the hidden tests.
c.Autograde.create_student = False
c.Autograde.sanitize_preprocessors = [
    "ztpgini._cli._course.plugins.Restore",
    "nbgrader.preprocessors.ClearOutput",
    "nbgrader.preprocessors.CheckCellMetadata",
]
c.ExportApp.plugin_class = "ztpgini._cli._course.plugins.Grades"
