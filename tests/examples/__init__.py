"""Tests of the scripts in the ``examples`` folder, which the manual uses."""
