import ast

import pytest

BLENDER = {"bpy", "bmesh", "mathutils", "bpy_extras", "gpu", "gpu_extras", "blf"}
FORBIDDEN = {
    "vendor_core": BLENDER | {"crowd_addon", "cli", "sample_scenes", "tools"},
    "crowd_addon": {"cli", "tools"},
    "sample_scenes": {"tools"},
    "cli": {"tools"},
}


def imported_by(file, root):
    """The top package of each import, whether it is ours or a library."""
    package = file.relative_to(root).parts[:-1]
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else ()
            yield from ([*base, *(node.module or alias.name).split(".")][0] for alias in node.names)


@pytest.mark.parametrize("package", FORBIDDEN)
def test_imports_point_inwards_and_are_relative(root, package):
    files = list((root / package).rglob("*.py"))
    assert files
    for file in files:
        assert not (FORBIDDEN[package] | {"passerby", "pickle"}) & set(imported_by(file, root)), file
