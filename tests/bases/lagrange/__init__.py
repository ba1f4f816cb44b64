"""Tests of the Lagrange basis."""
