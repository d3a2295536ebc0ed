"""The summary that users hold."""

import io
import os
import warnings
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tadpso_adapters.core.basics.files import write_whole
from tadpso_adapters.reporting.facts import Branch, Facts
from tadpso_adapters.reporting.formats import as_html, as_page, as_text
from tadpso_adapters.reporting.labels import label
from tadpso_adapters.reporting.wording import paragraphs

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STORAGE_STARTS = b"SQLite format 3", b'{"op_code"'


class Summary(Facts):
    """What ``summarize`` returns. It prints as a short text, and shows in a notebook.

    What a study cannot tell is empty or ``None``.

    Attributes:
        importances: Each parameter's share of the total effects, from the largest. With several
            objectives, the mean of its shares. Empty if the trials do not show which one leads.
        edges: The ranges to widen, each with its end: ``"low"`` or ``"high"``. ``"both"`` means
            that several objectives pull apart.
        ranges: For each edge that is not at a natural limit, the ``(low, high)`` to use next, or
            the list of choices.
        gain: By how much the best trial beats the baseline. None without one.
        tied: The numbers of the feasible trials that cannot be told from the best, which is the
            first. With several objectives, those of the Pareto front.
        expected: The value to expect of a tied trial, without the luck of the one that won.
        interval: Holds that true value with a chance of 90%. A new run adds its own noise.
        quickest: The number of the tied trial that took the least time.
        tied_params: The parameters of each tied trial, by its number.
        branches: For each choice between kinds of model, its branches from the best. Each has its
            ``choice``, its numbers of ``trials`` and ``complete`` ones, ``best`` and
            ``best_value``.
        blind_spots: The parts of the space in which every trial was pruned, each with a
            ``condition`` such as ``("rate", "<", 0.05)`` and its number of ``trials``.
        failures: The regions where trials failed, each with ``conditions`` such as
            ``("width", ">=", 512)``, and its numbers of ``trials`` and of ``failed`` ones.
        objectives: For each objective, the attributes from ``importances`` to ``quickest``, and
            ``branches``. Each also has ``best``, ``best_value``, ``best_params``, ``noise``,
            ``changes``, ``baseline``, ``obstacle`` (why there are no importances, or None) and
            ``skill`` (the share of the variance that the model predicts). With several objectives,
            ``gain``, ``expected``, ``interval``, ``quickest`` and ``branches`` are only there.
        recognised: In words, each model for which the sampler used its experience.
        counts: The numbers of ``complete``, ``pruned``, ``failed`` and ``unfinished`` trials.

    Examples:
        >>> import optuna
        >>> from tadpso_adapters.optuna import summarize
        >>> summary = summarize(optuna.create_study(study_name="new"))
        >>> print(summary)
        Study new has 0 trials.
        <BLANKLINE>
        No trial has finished, so there is nothing to say yet.
        >>> summary.importances, summary.tied, summary.expected
        ({}, [], None)
    """

    @property
    def importances(self) -> dict[Any, float]:
        each = [found.importances for found in self.objectives if found.obstacle != "flat"]
        if not all(each):
            return {}
        means = {
            name: sum(shares[name] for shares in each) / len(each) for name in (each or [{}])[0]
        }
        return dict(sorted(means.items(), key=lambda item: -item[1]))

    @property
    def edges(self) -> dict[Any, str]:
        found: dict[Any, str] = {}
        for objective in self.objectives:
            for name, end in objective.edges.items():
                found[name] = end if found.get(name, end) == end else "both"
        return found

    @property
    def ranges(self) -> dict[Any, Any]:
        found: dict[Any, Any] = {}
        for objective in self.objectives:
            for name, span in objective.ranges.items():
                both = sorted({*found.get(name, span), *span})
                found[name] = both if isinstance(span, list) else (both[0], both[-1])
        return found

    @property
    def gain(self) -> float | None:
        return self._of_the_only("gain")

    @property
    def tied(self) -> list[int]:
        return list(self.front if len(self.objectives) > 1 else self.objectives[0].tied)

    @property
    def expected(self) -> float | None:
        return self._of_the_only("expected")

    @property
    def interval(self) -> tuple[float, float] | None:
        return self._of_the_only("interval")

    @property
    def quickest(self) -> int | None:
        return self._of_the_only("quickest")

    @property
    def tied_params(self) -> dict[int, dict[Any, Any]]:
        points = self.objectives[0].points
        return {number: dict(points[number].params) for number in self.tied if number in points}

    @property
    def branches(self) -> dict[Any, list[Branch]]:
        return self._of_the_only("branches") or {}

    def plot(self, path: str | os.PathLike[str] | None = None) -> "Figure":
        """Draws the trials in their order and along each leading parameter, with its effect.

        Args:
            path: A file to save the picture in, whose ending gives the format. Without one the
                figure is pyplot's, so a notebook or ``pyplot.show()`` shows it.

        Returns:
            The matplotlib figure.

        Raises:
            ImportError: matplotlib is not installed.
            ValueError: The file is a database or an Optuna journal, or the format is unknown.

        Notes:
            An effect is the model's mean value over the other parameters, so it lies behind the
            best trials. Its band is an interval of 90%. Trials that would dwarf the others stand at
            a chart's edge.

        Examples:
            >>> import optuna
            >>> from tadpso_adapters.optuna import summarize
            >>> summarize(optuna.create_study()).plot("study.png")  # doctest: +SKIP
        """
        if path is not None:
            target = Path(path) if Path(path).suffix else Path(f"{os.fspath(path)}.png")
            figure = self._figure()
            _save(target, _rendered(figure, target.suffix[1:]))
            return figure
        return self._figure(is_pyplots=True)

    def save_html(self, path: str | os.PathLike[str]) -> None:
        """Writes the text and the picture as one page, which needs no other file.

        Args:
            path: The file to write.

        Raises:
            ImportError: matplotlib is not installed.
            ValueError: The file is a database or an Optuna journal.
        """
        page = as_page(label(self.name), as_html(paragraphs(self), self._png()))
        _save(Path(path), page)

    def _figure(self, is_pyplots: bool = False) -> "Figure":
        try:
            from matplotlib.figure import Figure
        except ImportError as error:
            raise ImportError("The picture needs matplotlib: pip install matplotlib") from error
        from tadpso_adapters.reporting.figure import draw

        figure = import_module("matplotlib.pyplot").figure() if is_pyplots else Figure()
        draw(self, figure)
        return figure

    def _png(self) -> bytes:
        with warnings.catch_warnings():  # the text has the letters that a font may lack
            warnings.filterwarnings("ignore", "Glyph")
            return _rendered(self._figure(), "png")

    def __repr__(self) -> str:
        return as_text(paragraphs(self))

    def _repr_html_(self) -> str:
        return as_html(paragraphs(self), self._png() if find_spec("matplotlib") else None)

    def _of_the_only(self, name: str) -> Any:
        return getattr(self.objectives[0], name) if len(self.objectives) == 1 else None


def _rendered(figure: "Figure", kind: str) -> bytes:
    figure.savefig(picture := io.BytesIO(), dpi=130, format=kind.lower())
    return picture.getvalue()


def _save(path: Path, content: bytes | str) -> None:
    """A storage is known by its content, since many paths and URLs can name one file."""
    if path.is_file():
        with path.open("rb") as file:
            if file.read(32).startswith(_STORAGE_STARTS):
                raise ValueError(f"{path} is a database or an Optuna journal: choose another file")
    write_whole(path, content)
