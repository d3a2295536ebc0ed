"""The versions that a result is stamped with."""

import ast
import hashlib
import sys
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

_INSTALLED = {"site-packages", "dist-packages"}
_PAPER_REVISION = 1  # raise it if the paper preset gives other points on a continuous box
_PACKAGE = Path(__file__).parents[2]
_SEARCH = ("core", "direct", "nevergrad", "optuna")
_NOT_SEARCH = ("core/analysis/", "core/saving/", "optuna/importance", "optuna/summary")
_DATA = (".csv", ".json", ".npy", ".npz")


@cache
def package_version(package: str) -> str:
    try:
        return f"{package} {metadata.version(package)}"
    except metadata.PackageNotFoundError:
        return f"{package} unversioned"


@cache
def preset_version(preset: str) -> str:
    """The paper's rules are fixed, and tests hold them to seeded values. The default evolves."""
    return f"paper {_PAPER_REVISION}" if preset == "paper" else f"auto {search_digest(_PACKAGE)}"


def search_digest(package: Path) -> str:
    """Of the search's code and data. Comments, docstrings and layout do not count."""
    digest = hashlib.sha256()
    files = (file for folder in _SEARCH for file in (package / folder).rglob("*.*"))
    for name in sorted(file.relative_to(package).as_posix() for file in files):
        if name.endswith(".py") and not name.startswith(_NOT_SEARCH):
            digest.update(ascii(_meaning(ast.parse((package / name).read_bytes()))).encode())
        elif name.endswith(_DATA):
            digest.update((package / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:10]


def _meaning(node: Any) -> Any:
    """Unlike ``ast.dump``, it leaves out empty fields, which differ between versions of Python."""
    if isinstance(node, list):
        is_text = (isinstance(n, ast.Expr) and isinstance(n.value, ast.Constant) for n in node)
        return [_meaning(child) for child, skip in zip(node, is_text, strict=True) if not skip]
    if not isinstance(node, ast.AST):
        return node
    fields = ((name, _meaning(value)) for name, value in ast.iter_fields(node))
    return [type(node).__name__, *(field for field in fields if field[1] not in (None, []))]


def is_installed(module: str) -> bool:
    file = getattr(sys.modules.get(module), "__file__", None)
    return not _INSTALLED.isdisjoint(Path(file or "").parts)


def source_version(module: str) -> str:
    """An imported module's: its package's release, or else a digest that any edit changes."""
    package, file = module.partition(".")[0], getattr(sys.modules.get(module), "__file__", None)
    release, path = package_version(package), Path(file or "")
    installed = is_installed(module)
    if not path.is_file() or (installed and not release.endswith("unversioned")):
        return release
    root = path.parents[module.count(".") + (path.stem == "__init__")]
    files, unread = {path}, [path]
    while unread:
        names = _imports(unread.pop(), root)
        found = {f for n in names if n[0] == package or not installed for f in _files(root, n)}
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
