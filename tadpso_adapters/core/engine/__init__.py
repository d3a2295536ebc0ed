"""Runs a strategy: checks of what users pass, presets, open candidates and reshaping."""
