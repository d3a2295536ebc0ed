"""The command that judges a change to the search."""

import optuna
from optuna.distributions import CategoricalDistribution, FloatDistribution

from benchmarks.judging import runs
from benchmarks.judging.tasks import Task, tasks
from benchmarks.judging.verdict import verdict


def test_no_task_is_both_for_development_and_held_out():
    for source in "recorded", "yahpo", "training", "bbob":
        assert set(tasks(source, True)).isdisjoint(tasks(source, False))


def test_a_near_copy_counts_unless_it_improves():
    kinds = {"x": FloatDistribution(1e-4, 1, log=True), "c": CategoricalDistribution("ab")}
    tried = [(0.5, "a", 3), (0.6, "a", 2), (0.55, "a", 2), (0.55, "b", 9), (0.01, "a", 9)]
    study = optuna.create_study()
    for x, choice, value in tried:
        params = {"x": x, "c": choice}
        study.add_trial(optuna.create_trial(params=params, distributions=kinds, value=value))
    assert runs.count_near_copies(study.trials) == 1


def test_the_verdict_gives_the_ratio_of_regrets_and_the_stuck_runs():
    chosen = [Task("recorded", "recorded", f"made-up/{number}") for number in range(4)]

    def side(values):
        return [{"task": task.name, "values": values, "copies": 4} for task in chosen]

    table = verdict(chosen, side([0, 10, 10]), side([2.0] * 30), side([4.0] * 30))
    assert table.loc["all"].tolist() == [4, *["0.50 (0.50-0.50)"] * 2, "0.0% / 100.0%", "10% / 10%"]


def test_runs_are_kept_until_the_source_changes(tmp_path, monkeypatch):
    (source := tmp_path / "tadpso_adapters").mkdir()
    monkeypatch.setattr(runs, "_ROOT", tmp_path)
    monkeypatch.setattr(runs, "_CACHE", tmp_path / "kept")
    folders = []
    for text in "one = 1", "one = 1", "one = 2":
        (source / "search.py").write_text(text)
        folders.append(runs.Side()._frozen_source())
    assert folders[0] == folders[1] != folders[2]
