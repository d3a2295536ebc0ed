"""Explains a framework that is missing or too old."""

import importlib
import re


def require(framework: str, least: str) -> None:
    """Imports a framework, whose extra has the same name."""
    advice = (
        f'Run pip install "{framework}>={least}", or install the extra tadpso-adapters[{framework}]'
    )
    try:
        found = importlib.import_module(framework).__version__
    except ImportError as error:
        raise ImportError(
            f"This adapter needs {framework}, which did not import. {advice}"
        ) from error
    if _numbers(found) < _numbers(least):
        raise ImportError(f"This adapter needs {framework} {least} or later, not {found}. {advice}")


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]
