"""What each competitor is given of earlier studies."""

import pytest

from benchmarks import stored_studies
from benchmarks.cases import Case
from benchmarks.competitors.entrances import check_entrance
from benchmarks.conditions import transfer
from benchmarks.runner import run_case
from tests.arena.rivals import Noting

NOTING = "optuna:tests.arena.rivals.Noting"


def case(condition, algorithm=NOTING, suite="recorded", function="deepar/1"):
    return Case(suite, function, 0, 1, condition, 10, 0, algorithm)


@pytest.mark.parametrize(
    ("condition", "count", "direction"),
    [
        ("eight-sources", 8, "MINIMIZE"),
        ("one-source", 1, "MINIMIZE"),
        ("reversed-sources", 8, "MAXIMIZE"),
    ],
)
def test_sources_are_other_tasks_of_the_same_set(recorded_runs, condition, count, direction):
    assert run_case(case(condition, f"{NOTING}[sources=studies]"), 600)["status"] == "ok"
    tasks = {int(study.best_value) for study in Noting.latest.sources}  # see the made-up errors
    assert len(tasks) == count and 1 not in tasks
    assert {study.direction.name for study in Noting.latest.sources} == {direction}


def test_other_rows_are_another_draw_of_the_same_table():
    [source] = transfer.choose_sources(case("other-rows", suite="training", function="svm/OJ"))
    assert (source.function, source.draw) == ("svm/OJ", 1)


@pytest.mark.parametrize("condition", ["eight-sources", "reversed-sources"])
def test_the_best_trials_come_first_when_enqueued(recorded_runs, condition):
    run_case(case(condition, f"{NOTING}[sources=enqueued]"), 600)
    studies = transfer.source_studies(case(condition))
    assert Noting.latest.sources is None
    assert Noting.latest.params[:8] == [study.best_params for study in studies]


def test_cma_es_is_misled_by_reversed_sources_as_the_others_are(recorded_runs):
    rows = [
        run_case(case(condition, "optuna:CMA-ES[sources=trials]"), 600)
        for condition in ("eight-sources", "reversed-sources")
    ]
    assert [row["status"] for row in rows] == ["ok", "ok"]
    assert float(rows[0]["error"]) < float(rows[1]["error"])


def test_a_source_is_made_once_and_again_for_other_data(recorded_runs, monkeypatch):
    source = stored_studies.StoredStudy("recorded", "oboe/1", "TPESampler", 5)
    first = [(trial.params, trial.value) for trial in source.trials()]
    monkeypatch.setattr(stored_studies.StoredStudy, "_run", lambda _: 1 / 0)
    assert [(trial.params, trial.value) for trial in source.trials()] == first
    [path] = stored_studies.FOLDER.iterdir()
    path.write_text("{")
    with pytest.raises(ValueError, match="damaged"):
        source.trials()
    (recorded_runs / "oboe" / "oboe.npz").write_text("other data")
    stored_studies._digest.cache_clear()
    with pytest.raises(ZeroDivisionError):
        source.trials()


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        (case("other-rows"), "needs training"),
        (case("one-source", suite="bbob"), "needs training or recorded"),
        (case("one-source", "auto"), "only Optuna samplers"),
        (case("timed", function="xgboost/1"), "each trial's time"),
        (case("plain", "BlendSearch"), "only within a time"),
    ],
)
def test_what_cannot_run_is_refused(wrong, words):
    with pytest.raises(ValueError, match=words):
        check_entrance(wrong)
