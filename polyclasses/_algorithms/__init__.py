"""Algorithms on `Series` that work in any basis and follow the accuracy rule.

They call the methods of `Basis` for the mathematics, and add the accuracy checks and
the warnings. `_precision.py` states the rule.
"""
