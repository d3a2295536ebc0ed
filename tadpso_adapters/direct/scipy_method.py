"""``minimize`` as a method of ``scipy.optimize.minimize``."""

import inspect
from collections.abc import Callable
from typing import Any

from tadpso_adapters.direct.constraints import Constraints
from tadpso_adapters.direct.domain import read_domain
from tadpso_adapters.direct.minimize import minimize
from tadpso_adapters.direct.result import Result
from tadpso_adapters.direct.run import CALLED_OFF

_SUCCESS, _FAILURE, _CALLED_OFF = 0, 1, 99  # the last is SciPy's own code


def scipy_method(
    fun: Callable[..., Any],
    x0: Any,
    args: Any = (),
    *,
    bounds: Any = None,
    constraints: Any = (),
    callback: Callable[..., Any] | None = None,
    jac: Any = None,
    hess: Any = None,
    hessp: Any = None,
    **options: Any,
) -> Any:
    """Pass it as ``method``. ``options`` are keywords of :func:`minimize`.

    >>> import scipy.optimize
    >>> options = {"budget": 100, "seed": 0}
    >>> scipy.optimize.minimize(lambda x: x @ x, [3, 4], method=scipy_method, options=options).nfev
    100

    Derivatives are ignored. Without ``bounds`` the search begins around ``x0`` and may go
    anywhere. With them, ``x0`` is moved inside.
    """
    from scipy.optimize import OptimizeResult

    if options.get("objectives", 1) != 1:
        raise ValueError("scipy_method takes one objective; tadpso_adapters.minimize takes several")
    coordinates, starts = read_domain(bounds, options.pop("integrality", None), x0, clip=True)
    wants_result = callback is not None and _parameters(callback) == ["intermediate_result"]

    def translate(result: Result, **more: Any) -> Any:
        return OptimizeResult(x=result.x, fun=result.fun, nfev=result.nfev, nit=result.nfev, **more)

    def call_back(result: Result) -> None:  # as in SciPy, only StopIteration stops the run
        assert callback is not None
        if wants_result:
            callback(intermediate_result=translate(result))
        else:
            callback(result.x)

    result = minimize(
        fun,
        coordinates,
        args=args,
        constraints=constraints,
        x0=starts,
        callback=None if callback is None else call_back,
        **options,
    )
    status = _SUCCESS if result.success else _FAILURE
    status = _CALLED_OFF if result.message.startswith(CALLED_OFF) else status
    limits = Constraints(constraints, len(coordinates))
    return translate(
        result,
        success=status == _SUCCESS,
        status=status,
        message=result.message,
        maxcv=float(limits(result.x).max(initial=0)) if limits else 0.0,
        history=result.history,
    )


def _parameters(callback: Callable[..., Any]) -> list[str]:
    try:
        return list(inspect.signature(callback).parameters)
    except ValueError:  # some built-ins have no signature
        return []
