"""TAD-PSO's default preset. ``stages.py`` shows how the parts fit together."""
import os
K = eval("dict(" + os.environ.get("KNOBS", "") + ")")
