"""``minimize`` as a method of ``scipy.optimize.minimize``."""

import inspect
from collections.abc import Callable
from typing import Any

from tadpso_adapters.core.swarm import Swarm
from tadpso_adapters.direct.constraints import Constraints
from tadpso_adapters.direct.domain import read_domain
from tadpso_adapters.direct.keywords import read_scipy_options
from tadpso_adapters.direct.minimize import minimize
from tadpso_adapters.direct.result import Result
from tadpso_adapters.direct.stops import CALLED_OFF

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
    """``minimize`` as the ``method`` of ``scipy.optimize.minimize``, which calls it.

    Args:
        fun: The objective, called as ``fun(x, *args)``.
        x0: The point to evaluate first. It is moved inside ``bounds``.
        args: Further arguments of ``fun``.
        bounds: As in ``minimize``, or one pair for all coordinates. Without them the search
            begins around ``x0`` and may go anywhere.
        constraints: As in ``minimize``.
        callback: Gets the best point, or an ``OptimizeResult`` if its only parameter is named
            ``intermediate_result``. It stops the run by raising ``StopIteration``.
        jac: Ignored, as no derivatives are used.
        hess: Ignored.
        hessp: Ignored.
        **options: Keywords of ``minimize``, such as ``budget`` and ``seed``. ``maxiter``,
            ``maxfev`` and ``maxfun`` limit the evaluations, ``disp`` prints the outcome, and
            ``tol`` is ignored.

    Returns:
        An ``OptimizeResult`` with ``x``, ``fun``, ``nfev``, ``nit`` (the same as ``nfev``),
        ``success``, ``message``, ``history``, ``failures`` and ``maxcv``, the largest violation.
        ``status`` is 0, or 1 without a usable feasible point, or 99 if the callback stopped it.

    Raises:
        TypeError: An option looks like a misspelling of one of ours.
        ValueError: ``objectives`` is not 1.

    Notes:
        The options of SciPy's other methods are ignored with an ``OptimizeWarning``.

    Examples:
        >>> import scipy.optimize
        >>> from tadpso_adapters import scipy_method
        >>> how = {"method": scipy_method, "options": {"budget": 40, "seed": 0}}
        >>> result = scipy.optimize.minimize(lambda x: x @ x, [3, 4], **how)
        >>> result.nfev, result.fun < 1
        (40, True)
    """
    from scipy.optimize import OptimizeResult, OptimizeWarning

    is_shown = options.get("disp")
    options = read_scipy_options(options, OptimizeWarning, minimize, Swarm)
    if options.get("objectives", 1) != 1:
        raise ValueError("scipy_method takes one objective; tadpso_adapters.minimize takes several")
    integrality, sigma = options.pop("integrality", None), options.get("sigma")
    coordinates, starts = read_domain(bounds, integrality, x0, sigma, as_scipy=True)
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
    if is_shown:
        best = "Highest" if result.maximize else "Lowest"
        print(f"{best} value {result.fun} in {result.nfev} evaluations: {result.message}")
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
        failures=result.failures,
    )


def _parameters(callback: Callable[..., Any]) -> list[str]:
    try:
        return list(inspect.signature(callback).parameters)
    except ValueError:  # some built-ins have no signature
        return []
