"""Tests of the degree-graded bases: recurrence families and the Newton basis."""
