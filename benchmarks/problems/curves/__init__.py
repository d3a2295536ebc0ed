"""Trainings that report each step: live, recorded, and made up in the forms that people use."""

from benchmarks.problems.curves import forms, live, replayed
from benchmarks.problems.problem import Problem

LIVE, RECORDED, FORMS = "curves-live", "curves-recorded", "curves-forms"
SOURCES = {LIVE: live, RECORDED: replayed, FORMS: forms}


def make(suite: str, function: str) -> Problem:
    stepwise = SOURCES[suite].make(function)
    return Problem(stepwise.objective, stepwise=stepwise)
