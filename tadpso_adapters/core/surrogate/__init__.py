"""What stands in for evaluations. Strategies use ``model.py`` alone."""
