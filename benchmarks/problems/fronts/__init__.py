"""Problems with several objectives, by suite and name."""

from benchmarks.problems.fronts import synthetic, tuning
from benchmarks.problems.fronts.tradeoff import Tradeoff

YAHPO, TABLES, SYNTHETIC = FRONT_SUITES = ("yahpo-fronts", "table-fronts", "synthetic-fronts")
_NAMES = {YAHPO: tuning.yahpo_names, TABLES: tuning.table_names, SYNTHETIC: synthetic.names}


def front_names(suite: str, development: bool) -> list[str]:
    return _NAMES[suite](development)


def make_tradeoff(suite: str, name: str, seed: int) -> Tradeoff:
    if suite == YAHPO:
        return tuning.make_yahpo(name)
    return tuning.make_table(name, seed) if suite == TABLES else synthetic.make(name, seed)
