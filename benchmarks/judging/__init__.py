"""Judges a change to the search: the working tree against a commit, on the same tasks and seeds."""
