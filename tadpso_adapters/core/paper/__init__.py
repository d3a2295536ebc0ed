"""The paper's machinery, and one file for each of its algorithms."""
