"""Runs the examples, and the Python in the README and the manual."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
TINY = {"tune_model": ["--trials", "6", "--seeds", "2"], "accuracy_and_speed": ["--trials", "6"]}
TINY["tune_again"] = ["--trials", "3", "--seeds", "2"]


def python(*arguments, folder):
    return subprocess.check_output([sys.executable, *arguments], cwd=folder, text=True)


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_an_example(script, tmp_path):
    assert "Best" in python(script, *TINY.get(script.stem, []), folder=tmp_path)
    if script.stem in TINY:
        assert (tmp_path / "out" / f"{script.stem}.png").read_bytes().startswith(b"\x89PNG")
    if script.stem == "shared_study":
        assert "after 90 trials" in python(script, folder=tmp_path)


def test_the_hub_example():
    assert "Best x" in python("hub/package/samplers/tadpso/example.py", folder=ROOT)


def test_the_code_in_the_docs(tmp_path):
    pattern = re.compile(r"```python\n(.*?)```", re.DOTALL)
    blocks = [code for page in PAGES for code in pattern.findall(page.read_text(encoding="utf-8"))]
    assert len(blocks) > 8
    script = f"for code in {blocks!r}: exec(code, {{}})\nprint('all ran')"
    assert "all ran" in python("-c", script, folder=tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    links = re.findall(r"\]\((?!http|#)([^)#]+)", prose)
    assert [link for link in links if not (page.parent / link).exists()] == []
