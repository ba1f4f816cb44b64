"""Tests of `polyclasses.recurrences`: three-term recurrences and Gauss rules."""
