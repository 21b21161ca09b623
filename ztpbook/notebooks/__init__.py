"""Notebooks as data, the kernel that runs them, and folders that appear whole."""
