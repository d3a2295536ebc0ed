"""What a finished search found. `findings.py` gathers the answers, and each has its own file."""
