"""The summary that users hold."""

import io
import os
import warnings
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tadpso_adapters.reporting.facts import Facts
from tadpso_adapters.reporting.formats import as_html, as_page, as_text
from tadpso_adapters.reporting.labels import label
from tadpso_adapters.reporting.wording import paragraphs

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Summary(Facts):
    """What ``summarize`` returns. It prints as a short text, and shows in a notebook.

    What a study cannot tell is empty or ``None``.

    Attributes:
        importances: Each parameter's share of the total effects, from the largest. With several
            objectives, the mean of its shares. Trust them only if the objective's ``obstacle`` is
            None: otherwise the text leaves them out.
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
        failures: The regions where trials failed, each with ``conditions`` such as
            ``("width", ">=", 512)``, and its numbers of ``trials`` and of ``failed`` ones.
        objectives: For each objective, the attributes above except ``failures``. Each also has
            ``best``, ``best_value``, ``best_params``, ``noise``, ``changes``, ``baseline``,
            ``obstacle`` (why not to trust the importances, or None) and ``skill`` (the share of
            the variance that the model predicts). With several objectives, ``gain``,
            ``expected``, ``interval`` and ``quickest`` are only there.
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
        each = [objective.importances for objective in self.objectives if objective.importances]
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

    def plot(self, path: str | os.PathLike[str] | None = None) -> "Figure":
        """Draws the best value over trials, the importances, and the effects of those that matter.

        Args:
            path: A file to save the picture in, whose ending gives the format. Without one the
                figure is pyplot's, so a notebook or ``pyplot.show()`` shows it.

        Returns:
            The matplotlib figure.

        Raises:
            ImportError: matplotlib is not installed.

        Notes:
            An effect is the model's mean value over the other parameters, so it lies behind the
            best trial's. In the first chart, trials that would dwarf the others stand at its edge.

        Examples:
            >>> import optuna
            >>> from tadpso_adapters.optuna import summarize
            >>> summarize(optuna.create_study()).plot("study.png")  # doctest: +SKIP
        """
        try:
            from matplotlib.figure import Figure
        except ImportError as error:
            raise ImportError("The picture needs matplotlib: pip install matplotlib") from error
        from tadpso_adapters.reporting.figure import draw

        if path is None:
            from matplotlib import pyplot

            draw(self, figure := pyplot.figure())
        else:
            draw(self, figure := Figure())
            figure.savefig(path, dpi=130, format="png" if isinstance(path, io.BytesIO) else None)
        return figure

    def save_html(self, path: str | os.PathLike[str]) -> None:
        """Writes the text and the picture as one page, which needs no other file.

        Args:
            path: The file to write.

        Raises:
            ImportError: matplotlib is not installed.
        """
        page = as_page(label(self.name), as_html(paragraphs(self), self._png()))
        Path(path).write_text(page, encoding="utf-8")

    def _png(self) -> bytes:
        picture: Any = io.BytesIO()
        with warnings.catch_warnings():  # the text has the letters that a font may lack
            warnings.filterwarnings("ignore", "Glyph")
            self.plot(picture)
        return picture.getvalue()

    def __repr__(self) -> str:
        return as_text(paragraphs(self))

    def _repr_html_(self) -> str:
        return as_html(paragraphs(self), self._png() if find_spec("matplotlib") else None)

    def _of_the_only(self, name: str) -> Any:
        return getattr(self.objectives[0], name) if len(self.objectives) == 1 else None
