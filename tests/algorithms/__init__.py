"""Tests of `polyclasses._algorithms`: operations that work in every basis."""
