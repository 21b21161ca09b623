"""Measurements of the package. They are not tests, and their peers are not its dependencies."""
