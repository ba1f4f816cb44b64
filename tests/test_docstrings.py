"""Every public docstring, and the README, has examples that run."""

import doctest
import inspect
import re
from pathlib import Path

import pytest

import polyclasses
from polyclasses import galerkin, recurrences

ROOT = Path(__file__).parents[1]


def public_objects():
    """Return every public class, function, method and property, by name."""
    found = {"limits": type(polyclasses.limits)}
    for module in polyclasses, recurrences, galerkin:
        for name in module.__all__:
            value = getattr(module, name)
            if callable(value) and value.__module__.startswith("polyclasses"):
                found[name] = value
            for method, member in inspect.getmembers(value):
                member = getattr(member, "fget", getattr(member, "func", member))
                own = inspect.isroutine(member) and str(
                    getattr(member, "__module__", "")
                ).startswith("polyclasses")
                if (
                    inspect.isclass(value)
                    and own
                    and not re.match("_(?!_call)", method)
                ):
                    found[member.__qualname__] = member
    return found


def run_examples(text, name):
    """Run the doctests in `text`, and assert that there are some and that they pass."""
    test = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted and not failed


@pytest.mark.parametrize("name", public_objects())
def test_docstring_examples(name):
    run_examples(inspect.getdoc(public_objects()[name]), name)


def test_readme_examples():
    run_examples((ROOT / "README.md").read_text("utf-8").replace("```", ""), "README")
