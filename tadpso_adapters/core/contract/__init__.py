"""What a strategy is given and returns, and the one meaning of better."""
