"""What identifies one run."""

import zlib
from typing import NamedTuple

PLAIN = "plain"  # the condition of a run without noise, failures or a clock
MOST_RUNS = 10**6  # in one comparison, whose cases and rows are all held in memory


class Case(NamedTuple):
    suite: str
    function: str
    dimension: int  # 0 where the task fixes it
    run: int  # the instance number, on BBOB
    condition: str
    budget: int
    seed: int
    algorithm: str

    @property
    def problem_seed(self) -> int:
        """The same for every competitor and budget."""
        return self._derive("problem")

    @property
    def algorithm_seed(self) -> int:
        """The same for every competitor too, but unrelated to the problem's seed."""
        return self._derive("algorithm")

    def _derive(self, purpose: str) -> int:
        text = f"{purpose} {self.seed} {self.function} {self.dimension} {self.run}"
        return zlib.crc32(text.encode()) % (2**31 - 1) + 1  # some libraries read 0 as "no seed"


def check_size(runs: int) -> None:
    if runs > MOST_RUNS:
        raise ValueError(
            f"that makes {runs:,} runs in all, and at most {MOST_RUNS:,} are possible: "
            "ask for fewer runs, functions or competitors"
        )
