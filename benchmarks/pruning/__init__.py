"""Pruners in studies with a fixed number of trials, replayed from whole learning curves."""
