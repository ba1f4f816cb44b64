"""The annotations agree with run time. mypy itself checks the files in typing/."""

import ast
import inspect
import pydoc
import runpy
import typing
from pathlib import Path

import pytest

import polyclasses
from polyclasses import BasisPolynomial, Lagrange, Recurrence, TensorPolynomial

CLASSES = Path(polyclasses.__file__).parent / "_classes"
PROGRAMS = Path(__file__).parent / "typing"


def methods(file, class_name):
    """Return the syntax trees of the methods of a class, including the overloads."""
    tree = ast.parse((CLASSES / file).read_text("utf-8"))
    (cls,) = (node for node in tree.body if getattr(node, "name", "") == class_name)
    return [node for node in cls.body if isinstance(node, ast.FunctionDef)]


def is_decorated(method, name):
    return name in map(ast.unparse, method.decorator_list)


def signature(method):
    return method.name, ast.unparse(method.args), ast.unparse(method.returns)


@pytest.mark.parametrize(
    "stub, keyword", [("TakesNodes", "nodes"), ("TakesRecurrence", "recurrence")]
)
def test_keyword_stubs_repeat_the_class_methods(stub, keyword):
    base = methods("base.py", "BasisPolynomial")
    overloaded = {method.name for method in base if is_decorated(method, "overload")}
    with_keywords = {method.name for method in base if method.args.kwarg}
    expected = []
    for method in base:
        is_hidden = method.name in overloaded and not is_decorated(method, "overload")
        if method.name in with_keywords and is_decorated(method, "classmethod"):
            method.args.kwarg = None
            expected += [] if is_hidden else [signature(method)]
    found = methods("keywords.pyi", stub)
    for method in found:
        assert method.args.kwonlyargs.pop().arg == keyword
        method.args.kw_defaults.pop()
    assert [signature(method) for method in found] == expected


@pytest.mark.parametrize(
    "cls", [BasisPolynomial, Lagrange, Recurrence, TensorPolynomial]
)
def test_annotations_can_be_evaluated(cls):
    for _, method in inspect.getmembers(cls, inspect.isroutine):
        function = getattr(method, "func", method)
        if (getattr(function, "__module__", None) or "").startswith("polyclasses"):
            typing.get_type_hints(function)


@pytest.mark.parametrize("cls", [Lagrange, Recurrence, TensorPolynomial])
def test_help_shows_the_names_of_aliases(cls):
    text = pydoc.render_doc(cls)
    assert "SequenceLike" in text and "SupportsArray" not in text


def test_correct_programs_run():
    runpy.run_path(str(PROGRAMS / "correct_programs.py"), run_name="__main__")


def test_programs_with_other_libraries_run():
    for name in "flint", "mpmath", "pandas", "scipy", "sympy":
        pytest.importorskip(name)
    runpy.run_path(str(PROGRAMS / "other_libraries.py"))


@pytest.mark.parametrize("cls", [*filter(inspect.isclass, vars(polyclasses).values())])
def test_class_annotations_can_be_evaluated(cls):
    assert set(typing.get_type_hints(cls)) >= set(inspect.get_annotations(cls))
