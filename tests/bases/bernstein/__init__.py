"""Tests of the Bernstein basis."""
