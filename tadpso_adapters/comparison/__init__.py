"""Runs optimizers on the same problems, and ranks them. ``compare`` is the entrance."""
