"""Measures how often the summary of a study is right: `python -m benchmarks.findings`."""
