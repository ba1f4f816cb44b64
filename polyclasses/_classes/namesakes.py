"""A second path to `drop_in.DROP_IN_CLASSES`, which `_tensor/variables.py` imports."""

from .drop_in import DROP_IN_CLASSES as DROP_IN_CLASSES
