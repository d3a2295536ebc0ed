"""Explains a missing framework."""

import importlib


def require(framework: str) -> None:
    """Imports a framework, whose extra has the same name."""
    try:
        importlib.import_module(framework)
    except ImportError as error:
        raise ImportError(
            f"This adapter needs {framework}, which did not import. Install the extra "
            f"tadpso-adapters[{framework}]: in a clone, pip install '.[{framework}]'"
        ) from error
