from importlinter.cli import lint_imports


def test_imports_point_one_way(request):
    """The layers are listed in pyproject.toml."""
    assert lint_imports(str(request.config.rootpath / "pyproject.toml"), no_cache=True) == 0
