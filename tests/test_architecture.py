"""Arrows point one way."""

import ast

import pytest

from tests.support import ROOT
from xlcasact.catalogue.registry import TOPICS

# A module may import its own layer and those above it in this list.
LAYERS = [
    *("refusal", "catalogue", "numerics", *TOPICS, "xlsx", "datafiles", "templates"),
    *("hosts", "hosts.headless", "actions", "hosts.calc", "hosts.excel", "hosts.lite", "engines", "cli", "__main__"),
]
MATHEMATICS = ("catalogue", "numerics", *TOPICS)
FILES = sorted(path for path in (ROOT / "xlcasact").rglob("*.py") if path != ROOT / "xlcasact" / "__init__.py")


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


def layer_of(module):
    return max((layer for layer in LAYERS if f"{module}.".startswith(f"xlcasact.{layer}.")), key=len, default=None)


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            yield from (
                f"{node.module}.{name.name}" if isinstance(node, ast.ImportFrom) else name.name for name in node.names
            )


def test_a_layer_imports_only_more_basic_ones():
    upward = [
        (module_of(path), imported)
        for path in FILES
        for imported in imports_of(path)
        if layer_of(imported) and LAYERS.index(layer_of(imported)) > LAYERS.index(layer_of(module_of(path)))
    ]
    assert upward == []


@pytest.mark.parametrize(
    ("package", "allowed"),
    [
        ("formualizer", {"xlcasact.hosts.headless.embedded"}),
        ("pandas", {"xlcasact.catalogue.python"}),
        ("scipy.stats", set()),
        ("xlwings.pro", set()),
        ("xlwings.server", set()),
        ("workbooks", set()),
    ],
)
def test_a_package_stays_behind_its_module(package, allowed):
    assert {
        module_of(path) for path in FILES for name in imports_of(path) if f"{name}.".startswith(f"{package}.")
    } == allowed


def test_the_mathematics_knows_nothing_of_files():
    used = {
        name.partition(".")[0]
        for path in FILES
        if layer_of(module_of(path)) in MATHEMATICS
        for name in imports_of(path)
    }
    assert not used & {"os", "pathlib", "subprocess", "click", "xlwings", "openpyxl"}
