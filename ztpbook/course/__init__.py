"""A course for nbgrader, in a file for each step. All of them share `layout` and `cells`.

`writing` reads the `roster`, turns a book into nbgrader's `source`, and makes the `handouts`, in
which each student's `values` follow from what they type.

`marking` checks the `agreement` of those, and finds whose each `submitted` file is, and which
chapter (`handins`). `recovery` puts the work into a fresh notebook, `running` executes it, and
`judging` decides what it earns and what the instructor must see. The `gradebook` keeps that, and
`grades`, `feedback` and the `upload` report it.

Marking keeps no list of what it has done. A chapter is marked if its notebook in autograded/ holds
the same work as the one in submitted/, and today's tests. So nbgrader's own commands, which load
our `plugins`, can be mixed with ours.
"""
