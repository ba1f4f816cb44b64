"""The mathematics of each kind of basis. Start with `series.py` and `basis.py`."""
