"""Gathers the experience that the package ships, and measures what it is worth."""
