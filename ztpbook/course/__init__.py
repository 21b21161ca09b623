"""A course for nbgrader. The numbered files take a class from its roster to its upload.

`command_course` takes steps 1 to 3, and `command_mark` the rest. A step imports only earlier ones,
and the files that all of them share:

- `layout` knows where a course keeps each thing, and `cells` how to read a notebook's cells.
- `values` turns what a student types into their own parameters.
- `kernels` runs notebooks.

Marking keeps no list of what it has done. A chapter is marked if its notebook in autograded/ holds
the same work as the one in submitted/, and today's tests. So nbgrader's own commands, which load
our `plugins`, can be mixed with ours.
"""
