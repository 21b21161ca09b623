"""Settings for nbgrader. Run its commands in this folder."""

import os
import sysconfig

# nbgrader looks for its helper programs on the PATH, even if its environment is not activated.
os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])

c = get_config()
c.CourseDirectory.course_id = "ztpgini"
c.ClearSolutions.code_stub = {"python": ""}  # The starter stays.
c.ClearSolutions.text_stub = '*Write your answer here: double-click to edit this cell.*'
c.Execute.timeout = 300  # Seconds for one cell, before it is interrupted.

# Marking takes the tests from release/, and each student's parameters from students.json.
c.Autograde.create_student = False
c.Autograde.sanitize_preprocessors = [
    "ztpgini._cli._course.plugins.Restore",
    "nbgrader.preprocessors.ClearOutput",
    "nbgrader.preprocessors.CheckCellMetadata",
]
c.ExportApp.plugin_class = "ztpgini._cli._course.plugins.Grades"
