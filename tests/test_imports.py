"""Imports point one way, so that each package can be read without those above it."""

import ast
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[1] / "src" / "sensordeploy"

LAYERS = [
    ["schema"],
    ["numerics"],
    ["geometry"],
    ["model"],
    ["ground", "examples", "detections"],
    ["deployment", "missions", "routes", "store"],
    ["planner", "files"],
    ["views", "soap"],
    ["service"],
    ["cli"],
    ["__init__", "__main__"],
]
"""A package may import only from earlier layers."""

LAYOUTS = ("grid", "cover", "siting")
SEARCHES = (*LAYOUTS, "set_cover")


def imports():
    """Yield each module with each of ours that it imports, also inside functions, as lists of names."""
    for path in SOURCE.rglob("*.py"):
        module = list(path.relative_to(SOURCE).with_suffix("").parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path} has a relative import"
                names = [f"{node.module}.{alias.name}" for alias in node.names]
            elif isinstance(node, ast.Import):
                names = [alias.name for alias in node.names]
            else:
                continue
            for name in names:
                if name.startswith("sensordeploy."):
                    yield module, name.split(".")[1:]


@pytest.fixture(scope="module")
def edges():
    found = list(imports())
    assert len(found) > 1000
    return found


def shown(edges):
    return sorted({f"{'.'.join(module)} imports {'.'.join(imported)}" for module, imported in edges})


def test_a_package_imports_only_from_lower_layers(edges):
    layer = {package: height for height, packages in enumerate(LAYERS) for package in packages}
    across = [(module, imported) for module, imported in edges if module[0] != imported[0]]
    assert shown(edge for edge in across if layer[edge[1][0]] >= layer[edge[0][0]]) == []


def test_nothing_outside_deployment_imports_a_search(edges):
    into_searches = [edge for edge in edges if edge[1][0] == "deployment" and edge[1][1] in SEARCHES]
    assert shown(edge for edge in into_searches if edge[0][0] != "deployment") == []


def test_the_layouts_and_the_checker_stay_apart(edges):
    def part(names):
        return names[1] if names[0] == "deployment" else None

    apart = (*LAYOUTS, "checker")
    mixing = [
        (module, imported)
        for module, imported in edges
        if part(module) in (*apart, "set_cover")
        and part(imported) in apart
        and part(module) != part(imported)
    ]
    assert shown(mixing) == []


def test_set_cover_knows_no_geometry(edges):
    from_set_cover = [edge for edge in edges if edge[0][:2] == ["deployment", "set_cover"]]
    assert shown(edge for edge in from_set_cover if edge[1][0] in ("geometry", "ground")) == []


def test_no_class_name_stands_for_two_things():
    homes = {}
    for path in SOURCE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ClassDef):
                homes.setdefault(node.name, []).append(path.relative_to(SOURCE).as_posix())
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}
