"""TAD-PSO's default preset. ``stages.py`` shows how the parts fit together."""
