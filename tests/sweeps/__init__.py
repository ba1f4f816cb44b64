"""Randomised accuracy checks. The tests run a sample, and ``python -m`` runs more."""
