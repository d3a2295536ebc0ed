"""While evaluations are few: the initial design, and the moves that a model chooses."""
