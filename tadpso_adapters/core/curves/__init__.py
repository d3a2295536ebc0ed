"""Learning curves: where one will end, and whether it is worth going on. Begin at ``model.py``."""
