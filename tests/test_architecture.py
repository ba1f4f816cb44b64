"""The layers of the package import only from the layers below them."""

import ast
import graphlib
import importlib.util
import re
from pathlib import Path

import numpy.polynomial as npp

import polyclasses

PACKAGE = Path(polyclasses.__file__).parent

# A module may import only from its own layer or a lower one. Modules that are not
# listed are in layer 0.
LAYERS = {"_kernels": 1, "recurrences": 2, "_bases": 2, "_algorithms": 3}
LAYERS |= {"_classes": 4, "galerkin": 4, "_tensor": 5}
LAYERS |= dict.fromkeys([*npp.__all__, "polyutils"], 5)

#: For each folder of `_bases`, the folders that it may import. All may import `graded`,
#: because they compute with Chebyshev series.
ALLOWED_BASIS_IMPORTS = {"graded": {"graded"}, "full_degree": {"graded", "full_degree"}}
ALLOWED_BASIS_IMPORTS |= {
    kind: {kind, *ALLOWED_BASIS_IMPORTS["full_degree"]}
    for kind in ("bernstein", "lagrange")
}


def parse_without_typing_imports(path):
    """Return the syntax tree of a file, without its ``if TYPE_CHECKING`` blocks."""
    tree = ast.parse(path.read_text("utf-8"))
    tree.body = [
        node
        for node in tree.body
        if not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING")
    ]
    return tree


def import_graph():
    """Yield each module's name, with the set of modules that it imports."""
    paths = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
        for path in PACKAGE.rglob("*.py")
    }
    modules = {name.removesuffix(".__init__") for name in paths}
    for name, path in paths.items():
        found = set()
        for node in ast.walk(parse_without_typing_imports(path)):
            if isinstance(node, ast.Import):
                found.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                relative = "." * node.level + (node.module or "")
                base = importlib.util.resolve_name(relative, name.rpartition(".")[0])
                members = (f"{base}.{alias.name}" for alias in node.names)
                found.update(
                    member if member in modules else base for member in members
                )
        yield name.removesuffix(".__init__"), found


def test_imports_follow_the_layers_without_cycles():
    def layer(name):
        return LAYERS.get(name.split(".")[1], 0) if "." in name else 6

    graph = dict(import_graph())
    graphlib.TopologicalSorter(graph).prepare()
    for name, found in graph.items():
        assert all(layer(other) <= layer(name) for other in found & graph.keys()), name
        assert "galerkin" in name or not any("scipy" in other for other in found), name
        if ("._bases" in name or "._algorithms" in name) and "forms" not in name:
            kinds = {
                k
                for k in ALLOWED_BASIS_IMPORTS
                for other in found
                if f"._bases.{k}" in other
            }
            assert kinds <= ALLOWED_BASIS_IMPORTS.get(
                [*name.split("."), ""][2], set()
            ), name
    assert sum("numpy.polynomial._polybase" in found for found in graph.values()) == 1


def test_algorithms_do_not_test_the_type_of_a_basis():
    for path in (PACKAGE / "_algorithms").glob("*.py"):
        text = path.read_text("utf-8")
        assert not re.search(r"(isinstance|type|hasattr|getattr)\([\w.]*basis", text)


def test_only_the_recurrences_package_uses_private_members_of_a_recurrence():
    private = [name for name in vars(polyclasses.Recurrence) if re.match("_[^_]", name)]
    use = re.compile(rf"(recurrence|family)\.({'|'.join(private)})\b")
    for path in PACKAGE.rglob("*.py"):
        if path.parent.name != "recurrences":
            assert not use.search(path.read_text("utf-8")), path
