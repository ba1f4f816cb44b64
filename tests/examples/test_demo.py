"""``examples/demo.py`` runs and prints the expected errors."""

import re
import runpy
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_demo(capsys):
    runpy.run_path(str(ROOT / "examples" / "demo.py"), run_name="__main__")
    rows = re.findall(r"(\de[-+]\d+) .* (\de[-+]\d+) ", capsys.readouterr().out)
    *inside, by_monomials = (max(map(float, row)) for row in rows)
    assert len(inside) == 6
    assert max(inside) < 1e-9 < by_monomials
