"""TAD-PSO's default preset. ``strategy.py`` shows how the parts fit together."""
