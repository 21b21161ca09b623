"""The book's source files and their parameters. This needs none of the book's toolchain."""
