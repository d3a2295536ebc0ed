"""The paper's 19 benchmark functions.

>>> f = make_function("f16", 10, seed=0)
>>> f.title
'Shifted rotated Rastrigin'
>>> f(f.minimiser) < 1e-9
True
"""

from tadpso_adapters.suite.functions import FUNCTION_NAMES, SUITES, Function, make_function

__all__ = ["FUNCTION_NAMES", "SUITES", "Function", "make_function"]
