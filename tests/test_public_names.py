"""The public names can be looked into, explain themselves, and are all that pickles name."""

import doctest
import inspect
import io
import pickle
import pydoc
import re

import pytest
import scipy.optimize

import tadpso_adapters
from tadpso_adapters import (
    PSO,
    Range,
    Swarm,
    TADPSOSampler,
    minimize,
    nevergrad,
    optuna,
    scipy_method,
    suite,
)

PUBLIC = [getattr(m, name) for m in (tadpso_adapters, nevergrad, suite) for name in m.__all__]
DEFINED = [each for each in PUBLIC if inspect.isclass(each) or inspect.isfunction(each)]
FAMILIES = [each for each in PUBLIC if isinstance(each, nevergrad.ConfiguredSwarm)]
METHODS = [f for name, f in inspect.getmembers(Swarm, inspect.isfunction) if name[0] != "_"]
HANDED_OUT = {"Batch": ["x", "tags"], "Candidate": ["x", "tag"]}
BOX = [(0, 1)]


@pytest.mark.parametrize("thing", [*DEFINED, TADPSOSampler])
def test_the_source_and_the_help_are_found(thing):
    assert re.search(rf"^(class|def) {thing.__name__}\b", inspect.getsource(thing), re.MULTILINE)
    assert thing.__doc__.splitlines()[0] in pydoc.render_doc(thing)


def test_the_package_has_every_name_of_the_optuna_adapter():
    assert all(getattr(tadpso_adapters, name) is getattr(optuna, name) for name in optuna.__all__)


def test_the_reference_has_every_public_name(request):
    text = (request.config.rootpath / "docs/reference.md").read_text(encoding="utf-8")
    modules = tadpso_adapters, optuna, nevergrad, suite
    lines = [f"::: {module.__name__}.{name}\n" for module in modules for name in module.__all__]
    families = {f"::: {nevergrad.__name__}.{each.name}\n": f"`{each.name}`" for each in FAMILIES}
    lines += [f"`{name}` | {suite.make_function(name, 2).title} |" for name in suite.FUNCTION_NAMES]
    assert [line for line in lines if families.get(line, line) not in text] == []


@pytest.mark.parametrize(
    ("mistake", "advice"),
    [
        (lambda: TADPSOSampler(random_state=0), "use seed"),
        (lambda: nevergrad.ConfiguredSwarm(seed=0), "parametrization.random_state"),
        (lambda: minimize(sum, [1.0, 2.0]), "a starting point as x0"),
        (lambda: minimize(sum, BOX, resume="run.jsonl"), "give the file as checkpoint"),
        (lambda: suite.make_function("sphere", 2), r"f4 \(Sphere\)"),
    ],
)
def test_a_habit_from_another_library_gets_advice(mistake, advice):
    with pytest.raises((TypeError, ValueError), match=advice):
        mistake()


def test_dir_lists_what_can_be_had():
    assert {*tadpso_adapters.__all__, "TADPSOSampler"} <= set(dir(tadpso_adapters))
    assert "class Swarm" in pydoc.plain(pydoc.render_doc(tadpso_adapters))
    one, two = (dict(inspect.getmembers(Swarm(BOX, objectives=n))) for n in (1, 2))
    assert (one.keys() - two.keys(), two.keys() - one.keys()) == (
        {"best_at", "best_value", "best_x"},
        {"front"},
    )


@pytest.mark.parametrize("thing", DEFINED + METHODS)
def test_a_docstring_has_every_parameter_and_an_example(thing):
    text = inspect.getdoc(thing)
    names = [name for name in inspect.signature(thing).parameters if not name.startswith("_")]
    names = HANDED_OUT.get(thing.__name__, [name for name in names if name != "self"])
    assert [name for name in names if not re.search(rf"^ +\**{name}: ", text, re.MULTILINE)] == []
    assert ">>> " in text


@pytest.mark.parametrize("family", FAMILIES, ids=repr)
def test_each_optimizer_has_its_own_help_with_an_example_that_runs(family):
    assert f"import {family.name}" in pydoc.render_doc(family)
    example = doctest.DocTestParser().get_doctest(family.__doc__, {}, family.name, None, 0)
    assert tuple(doctest.DocTestRunner().run(example)) == (0, 3)


@pytest.mark.parametrize("dumps", [pickle.dumps, pickle._dumps])
@pytest.mark.parametrize("protocol", range(2, pickle.HIGHEST_PROTOCOL + 1))
def test_pickles_name_only_public_classes(dumps, protocol):
    class Watching(pickle.Unpickler):
        def find_class(self, module, name):
            names.add(name if module.startswith("tadpso") else "Swarm")
            return super().find_class(module, name)

    classes = [getattr(tadpso_adapters, name) for name in tadpso_adapters.__all__]
    things, names = [classes, Range(0, 1), minimize(sum, BOX, budget=3)], set()
    data = dumps([things, PSO(BOX).ask()], protocol)
    assert Watching(io.BytesIO(data)).load()[0] == things
    assert names == set(tadpso_adapters.__all__)


def by_scipy(**options):
    scipy.optimize.minimize(sum, [0], method=scipy_method, options=options)


@pytest.mark.parametrize(
    ("enter", "wrong", "right"),
    [
        (lambda **given: minimize(sum, BOX, **given), "budjet", "budget"),
        (lambda **given: minimize(sum, BOX, **given), "vectorised", "vectorized"),
        (lambda **given: minimize(sum, BOX, **given), "constraint", "constraints"),
        (lambda **given: minimize(sum, BOX, **given), "sice", "size"),
        (lambda **given: Swarm(BOX, **given), "Seed", "seed"),
        (lambda **given: PSO(BOX, **given), "topolgy", "topology"),
        (lambda **given: PSO(BOX, **given), "intertia", "inertia"),
        (by_scipy, "buget", "budget"),
        (by_scipy, "horizont", "horizon"),
        (nevergrad.ConfiguredSwarm, "algoritm", "algorithm"),
        (TADPSOSampler, "presets", "preset"),
        (TADPSOSampler, "auxilary_size", "auxiliary_size"),
    ],
)
def test_a_misspelt_keyword_gets_the_right_one(enter, wrong, right):
    with pytest.raises(TypeError, match=f"'{wrong}'.*Did you mean '{right}'"):
        enter(**{wrong: 5})
