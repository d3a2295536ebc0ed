"""The versions that a result is stamped with."""

import ast
import hashlib
import sys
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from pathlib import Path

_INSTALLED = {"site-packages", "dist-packages"}


@cache
def package_version(package: str) -> str:
    try:
        return f"{package} {metadata.version(package)}"
    except metadata.PackageNotFoundError:
        return f"{package} unversioned"


def preset_version(preset: str) -> str:
    from tadpso_adapters.core.engine.presets import REVISIONS

    return f"{preset} {REVISIONS[preset]}"


def source_version(module: str) -> str:
    """An imported module's: its package's release, or else a digest that any edit changes."""
    package, file = module.partition(".")[0], getattr(sys.modules[module], "__file__", None)
    release, path = package_version(package), Path(file or "")
    is_installed = not _INSTALLED.isdisjoint(path.parts)
    if not path.is_file() or (is_installed and not release.endswith("unversioned")):
        return release
    root = path.parents[module.count(".") + (path.stem == "__init__")]
    files, unread = {path}, [path]
    while unread:
        names = _imports(unread.pop(), root)
        found = {f for n in names if n[0] == package or not is_installed for f in _files(root, n)}
        unread += found - files
        files |= found
    content = b"".join(f.read_bytes().replace(b"\r\n", b"\n") for f in sorted(files))
    return f"{package} source {hashlib.sha256(content).hexdigest()[:10]}"


def _imports(path: Path, root: Path) -> Iterator[tuple[str, ...]]:
    """The dotted names that a file imports, also inside its functions."""
    try:
        tree = ast.parse(path.read_bytes())
    except (SyntaxError, ValueError):  # such as a compiled module
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = path.relative_to(root).parts[: -node.level] if node.level else ()
            base += tuple(node.module.split(".")) if node.module else ()
            yield from ((*base, alias.name) for alias in node.names)


def _files(root: Path, name: tuple[str, ...]) -> Iterator[Path]:
    for length in range(1, len(name) + 1):
        stem = root.joinpath(*name[:length])
        yield from filter(Path.is_file, (stem.with_suffix(".py"), stem / "__init__.py"))
