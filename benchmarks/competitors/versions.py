"""The versions that a result is stamped with."""

from functools import cache
from importlib import metadata


@cache
def package_version(package: str) -> str:
    try:
        return f"{package} {metadata.version(package)}"
    except metadata.PackageNotFoundError:
        return f"{package} unversioned"


def preset_version(preset: str) -> str:
    from tadpso_adapters.core.presets import REVISIONS

    return f"{preset} {REVISIONS[preset]}"
