"""Every way of importing from `numpy.polynomial` also works with `polyclasses`."""

import numpy.polynomial as npp
import pytest

import polyclasses as pc
from tests.support import MODULE_PREFIXES, NUMPY_SIX, run_python

#: Each form of import assigns the class `Legendre` to the variable ``found``.
IMPORTS = [
    "import {0}; found = {0}.Legendre",
    "import {0}; found = {0}.legendre.Legendre",
    "import {0} as P; found = P.Legendre",
    "import {0} as P; found = P.legendre.Legendre",
    "import {0}.legendre; found = {0}.legendre.Legendre",
    "import {0}.legendre as L; found = L.Legendre",
    "from {0} import Legendre as found",
    "from {0} import legendre; found = legendre.Legendre",
    "from {0} import legendre as L, polyutils; found = L.Legendre",
    "from {0} import *; found = Legendre",
    "from {0} import *; found = legendre.Legendre",
    "from {0}.legendre import Legendre as found, legval, legmul",
    "from {0}.legendre import *; found = Legendre",
    "import importlib; found = importlib.import_module('{0}.legendre').Legendre",
]


@pytest.mark.parametrize("form", IMPORTS)
def test_import_forms(form):
    for module, cls in zip(MODULE_PREFIXES, NUMPY_SIX, strict=True):
        code = form.replace("legendre", module).replace("Legendre", cls.__name__)
        code = (
            code.replace("leg", MODULE_PREFIXES[module])
            if module != "legendre"
            else code
        )
        for package in npp, pc:
            names = {}
            exec(code.format(package.__name__), names)
            assert names["found"] is getattr(package, cls.__name__)


def test_attribute_paths_need_no_further_import():
    code = """
        import polyclasses
        print(polyclasses.polynomial.polyval(2, [1, 3]), polyclasses.polyutils.__name__)
    """
    assert run_python(code) == "7.0 polyclasses.polyutils"


def test_the_package_has_numpys_names():
    assert {*npp.__all__} <= {*pc.__all__} <= {*dir(pc)}
    assert pc.set_default_printstyle is npp.set_default_printstyle


@pytest.mark.parametrize("module", [*MODULE_PREFIXES, "polyutils"])
def test_a_module_has_numpys_own_objects(module):
    ours, theirs, starred = getattr(pc, module), getattr(npp, module), {}
    exec(f"from polyclasses.{module} import *", starred)
    assert ours.__all__ == theirs.__all__
    assert starred.keys() - {"__builtins__"} == {*theirs.__all__}
    assert {name for name in dir(ours) if name[0] != "_"} == {*theirs.__all__}
    replaced = {
        name
        for name in dir(theirs)
        if name[:2] != "__" and getattr(ours, name) is not getattr(theirs, name)
    }
    prefix, title = MODULE_PREFIXES.get(module), module.title().replace("_", "")
    assert replaced == ({f"{prefix}mul", f"{prefix}pow", title} if prefix else set())
    with pytest.raises(AttributeError, match=f"polyclasses.{module}.*missing"):
        _ = ours.missing
