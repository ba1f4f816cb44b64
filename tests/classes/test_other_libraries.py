"""Polynomials as objects in pandas and cloudpickle."""

import pickle
import pickletools

import cloudpickle
import pandas as pd
import pytest

import polyclasses as pc
from tests.support import assert_close, run_python


@pytest.mark.parametrize("method", ["agg", "apply"])
def test_pandas_collects_fits(cls, method):
    groups = pd.Series([1.0, 2, 4, 0, 1, 2]).groupby([0, 0, 0, 1, 1, 1])
    fits = getattr(groups, method)(lambda s: cls.fit(range(3), s, 1))
    assert [type(p) for p in fits] == [cls, cls]
    assert_close([p(2) for p in fits], [23 / 6, 2])


def test_cloudpickle_stores_a_subclass_by_value(cls):
    class Local(cls):
        def doubled(self):
            return 2 * self

    data = cloudpickle.dumps(Local([1, 2]) * Local([1, 2]))
    code = f"import pickle; print(pickle.loads({data!r}).doubled()(0.5))"
    assert float(run_python(code)) == pytest.approx(2 * cls([1, 2])(0.5) ** 2)
    # The basis classes are private, so a pickled class must not refer to them.
    assert not any("_bases" in str(text) for _, text, _ in pickletools.genops(data))


def test_cloudpickle_stores_a_family():
    class Local(pc.RecurrenceBasis):
        recurrence = pc.Recurrence(1, 0, lambda j: j, (0, 2))

    p = pickle.loads(cloudpickle.dumps(Local([0, 1])))
    assert ((p * p).coef.tolist(), p.domain.tolist()) == ([1, 0, 1], [0, 2])
