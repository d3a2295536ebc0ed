"""The surrogate: Gaussian processes on a window of the history, which is global or local."""

import logging
from collections.abc import Callable

import numpy as np

from tadpso_adapters.core.basics.arrays import Floats, Ints, Mask
from tadpso_adapters.core.basics.state import Stateful
from tadpso_adapters.core.contract.strategy import Run
from tadpso_adapters.core.curves.finals import forecast_noise
from tadpso_adapters.core.space.reach import Reach
from tadpso_adapters.core.surrogate.constants import Constants
from tadpso_adapters.core.surrogate.earlier import Basis, EarlierStudies
from tadpso_adapters.core.surrogate.features import Features, spread_out
from tadpso_adapters.core.surrogate.gaussian_process import GaussianProcess
from tadpso_adapters.core.surrogate.history import Evidence, History
from tadpso_adapters.core.surrogate.priors import GLOBAL, LOCAL, Prior
from tadpso_adapters.core.surrogate.warping import warped

Term = Callable[[Floats, Floats], Floats]  # a function of features and their positions
_NOTE = "fit:"  # begins the names of hyperparameters in a proposal's data
MOST_POINTS = 120  # bounds the cost of a fit
_LOCAL_POINTS = 40  # and three for each coordinate
_NEARBY_WARPING = 10.0  # the variance of the input warping: a loss may be steep beside a bound


class Window:
    """The part of the history that one ask fits to."""

    def __init__(
        self, model: "Model", features: Features, evidence: Evidence, is_local: bool
    ) -> None:
        self.model, self.features, self.evidence = model, features, evidence
        self.is_local = is_local
        self.z = features(evidence.x)
        self.valued: Mask = np.logical_not(np.isnan(evidence.values).any(axis=1))
        self.note: dict[str, Floats] = {}  # its fits' hyperparameters, for the proposal to carry
        self._bases: dict[int, Basis] = {}

    def fit(
        self,
        name: str,
        z: Floats,
        y: Floats,
        prior: Prior,
        extra_noise: Floats | float = 0.0,
        robust: bool = False,
    ) -> GaussianProcess:
        """Goes on from the hyperparameters of the last fit of this name."""
        model = self.model
        key = _NOTE + name + "/local" * self.is_local
        usual = prior.mean(model.run.space.dimension)
        start = model.hyperparameters.get(key, usual)
        try:
            process = GaussianProcess(z, y, start, self.features.owners, extra_noise)
        except np.linalg.LinAlgError:  # they suited other points
            process = GaussianProcess(z, y, start := usual, self.features.owners, extra_noise)
        process = process.without_outliers(model.constants.outlying) if robust else process
        process = process.refitted(prior, steps=model.learns * (3 if start is usual else 2))
        self.note[key] = process.hyperparameters[None]
        return process

    def fit_values(self, objective: int) -> GaussianProcess:
        run = self.model.run
        known = self.evidence.take(self.valued)
        values = known.values[:, objective]
        constants = self.model.constants
        linear = constants.local_linear if self.is_local else constants.linear
        # A front has twice the linear stretch, or one of its ends would be magnified.
        y = warped(values, linear * min(run.objectives, 2))
        if self.model.earlier:
            self._bases[objective] = self.model.earlier.basis(objective, known.x, y)
        z = self.inputs(objective, known.x, self.z[self.valued])
        prior = self.model.value_prior(self.is_local)
        own_noise = forecast_noise(values, y, known.estimated, known.deviations)
        return self.fit(f"value {objective}", z, y, prior, own_noise, robust=True)

    def inputs(self, objective: int, x: Floats, z: Floats | None = None) -> Floats:
        """For an objective's process: the features ``z`` of ``x``, and then its prior mean."""
        z = self.features(x) if z is None else z
        prior = self._bases[objective](x) if self._bases else np.zeros((len(x), 1))
        if not self.is_local:
            prior[:, 0] += self.model.constants.bowl * ((z * z) @ self.features.is_number - 1)
        return np.hstack([z, prior])


class Model(Stateful):
    saved = "history hyperparameters"

    def __init__(self, run: Run, learns: bool, constants: Constants | None = None) -> None:
        self.run, self.learns, self.constants = run, learns, constants or Constants()
        self.history = History(run.space, run.objectives, run.parallel, bool(run.earlier))
        self.earlier = EarlierStudies(run)
        self.hyperparameters: dict[str, Floats] = {}
        self._reported: set[str] = set()

    @property
    def spacing(self) -> float:
        """The distance within which a point is a near copy."""
        return self.constants.spacing

    def attempt(self, subject: str, fit: Callable[[], list[Term]]) -> list[Term]:
        """The terms that ``fit`` gives, or none if its algebra fails, which is logged once."""
        try:
            return fit()
        except np.linalg.LinAlgError as error:
            if subject not in self._reported:
                message = "The model of %s could not be fitted (%s). This ask goes without it."
                logging.getLogger("tadpso_adapters").warning(message, subject, error)
            self._reported.add(subject)
            return []

    def adopt(self, data: dict[str, Floats]) -> None:
        """Takes over what a window noted in a proposal."""
        self.hyperparameters |= {key: data[key][0] for key in data if key.startswith(_NOTE)}

    def value_prior(self, is_local: bool) -> Prior:
        return LOCAL._replace(warping_variance=_NEARBY_WARPING) if is_local else GLOBAL

    def thinned(self, evidence: Evidence, features: Features) -> Ints:
        """The rows of a global fit. Of too many, those nearest to a better one are dropped."""
        if len(evidence.x) <= MOST_POINTS:
            return np.arange(len(evidence.x))
        order = np.argsort(evidence.scores, kind="stable")
        return spread_out(features(evidence.x), order, MOST_POINTS)

    def incumbents(self, window: Window, process: GaussianProcess, reach: Reach) -> Floats:
        """The tried points' values, as a new one must beat them.

        On a rough loss the best value is partly luck. But a fit to forecasts would blur it.
        """
        return process.y if window.evidence.estimated[window.valued].any() else process.fitted()

    def global_window(self, around: Floats) -> Window:
        run = self.run
        space = self.run.space
        evidence = self.history.evidence()
        centre = np.where(space.unbounded, around, space.centre)
        features = Features(space, run.conditions, run.conditions.blank(evidence.x), centre)
        rows = self.thinned(evidence, features)
        return Window(self, features, evidence.take(rows), is_local=False)

    def local_window(self, centre: Floats) -> Window:
        """The points nearest ``centre``, magnified to their own spread."""
        run = self.run
        space = self.run.space
        evidence = self.history.evidence()
        features = Features(space, run.conditions, run.conditions.blank(evidence.x), centre)
        features.shift = features(centre[None])[0] * features.scale
        squares = (features(evidence.x) * features.scale) ** 2
        rows = np.argsort(squares.sum(axis=1), kind="stable")
        rows = rows[: min(_LOCAL_POINTS + 3 * space.dimension, MOST_POINTS)]
        spreads = np.sqrt(np.bincount(features.owners, squares[rows].mean(axis=0)))
        overall = np.sqrt((spreads**2).mean()) or 1.0
        # Half standardised: a coordinate that has converged is not magnified in full.
        spreads = np.sqrt(np.where(spreads > 0, spreads, overall) * overall * len(spreads))
        features.scale = spreads[features.owners]
        return Window(self, features, evidence.take(rows), is_local=True)
