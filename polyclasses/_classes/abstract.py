"""The error for using `BasisPolynomial`, or a subclass of it that has no basis."""

from abc import ABCMeta
from typing import Any, TypeVar

Class = TypeVar("Class", bound=type)


def abstract_class_error(cls: ABCMeta) -> TypeError:
    """Return the error to raise when a user calls the abstract class `cls`."""
    if "_new_basis" not in cls.__abstractmethods__:
        missing = ", ".join(sorted(cls.__abstractmethods__))
        return TypeError(
            f"{cls.__name__} is abstract: use a subclass that defines {missing}"
        )
    return TypeError(
        f"{cls.__name__} is abstract, because it has no basis. Use a class such as "
        "Chebyshev or Bernstein. To add a basis of your own, subclass RecurrenceBasis "
        "and set its class attribute recurrence to a Recurrence. Other kinds of basis "
        "are not a public extension point"
    )


class _MetaWithoutBasis(ABCMeta):
    """The metaclass of the polynomial classes that have no basis.

    Python refuses to instantiate an abstract class before `__init__` runs, with a
    message that lists private methods. Only `__new__` or a metaclass can replace that
    message, and either would slow down every constructor if it were inherited. So a
    subclass that has a basis is given the plain `ABCMeta` as soon as it is created.
    """

    def __init__(cls, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        has_basis = "_new_basis" not in cls.__abstractmethods__
        if has_basis and type(cls) is _MetaWithoutBasis:
            cls.__class__ = ABCMeta  # type: ignore[assignment]

    def __call__(cls, *args: Any, **kwargs: Any) -> Any:
        if cls.__abstractmethods__:
            raise abstract_class_error(cls)
        return super().__call__(*args, **kwargs)


def with_abstract_class_error(cls: Class) -> Class:
    """Make `cls`, and its subclasses that have no basis, raise `abstract_class_error`.

    A decorator sets the metaclass, so that type checkers do not attribute it to the
    concrete subclasses.
    """
    cls.__class__ = _MetaWithoutBasis  # type: ignore[assignment]
    # `inspect.signature` and Sphinx read the signature of a class from its metaclass's
    # `__call__`. This makes them show the constructor's parameters instead.
    vars(_MetaWithoutBasis.__call__)["__wrapped__"] = vars(cls)["__init__"]
    return cls
