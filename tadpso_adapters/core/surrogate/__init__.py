"""What stands in for evaluations: the history, its models and the acquisition function."""
