"""Runs the examples, and the Python in the README and the manual."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
TUTORIALS = sorted(ROOT.glob("docs/tutorial-*.md"))  # their blocks build on each other
TINY = {"tune_model": ["--trials", "2", "--seeds", "2"], "accuracy_and_speed": ["--trials", "6"]}
TINY["tune_again"] = ["--trials", "3", "--seeds", "2"]
WITH_PICTURE = set(TINY)
TINY["select_features"] = ["--trials", "10"]
TINY["crashing_simulation"] = ["--budget", "3"]


def code_in(page):
    return re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def python(*arguments, folder):
    return subprocess.check_output([sys.executable, *arguments], cwd=folder, text=True)


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_an_example(script, tmp_path):
    assert "Best" in python(script, *TINY.get(script.stem, []), folder=tmp_path)
    if script.stem in WITH_PICTURE:
        assert (tmp_path / "out" / f"{script.stem}.png").read_bytes().startswith(b"\x89PNG")
    if script.stem == "shared_study":
        assert "after 90 trials" in python(script, folder=tmp_path)


def test_the_hub_example():
    assert "Best x" in python("hub/package/samplers/tadpso/example.py", folder=ROOT)


def test_the_code_in_the_docs(tmp_path):
    blocks = [code for page in PAGES if page not in TUTORIALS for code in code_in(page)]
    assert len(blocks) > 8
    script = f"for code in {blocks!r}: exec(code, {{}})\nprint('all ran')"
    assert "all ran" in python("-c", script, folder=tmp_path)


@pytest.mark.parametrize("page", TUTORIALS, ids=lambda path: path.stem)
def test_a_tutorial(page, tmp_path):
    printed = python("-c", "\n".join(code_in(page)), folder=tmp_path)
    assert ("recognised LightGBM" if "tuning" in page.stem else "Mean ranks on 16") in " ".join(
        printed.split()
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    links = re.findall(r"\]\((?!http|#)([^)#]+)", prose)
    assert [link for link in links if not (page.parent / link).exists()] == []
