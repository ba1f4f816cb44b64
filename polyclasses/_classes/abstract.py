"""The error for using `BasisPolynomial`, or a subclass of it that has no basis."""

from abc import ABCMeta
from typing import Any, TypeVar

Class = TypeVar("Class", bound=type)


def abstract_class_error(cls: ABCMeta) -> TypeError:
    """Return the TypeError to raise when a user calls the abstract class `cls`.

    The message says how to define a basis if `cls` has none, and otherwise lists the
    missing methods.
    """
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
    """A metaclass that gives a helpful TypeError when an abstract class is called.

    It is for `BasisPolynomial` and those subclasses that do not define `_new_basis`,
    the method that says which basis polynomials a class uses.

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
    """Decorate the abstract class `cls`, so that calling it gives a helpful TypeError.

    The same applies to its subclasses that define no polynomial basis. `cls` is
    returned with its metaclass replaced. A decorator does that, so that type checkers
    do not attribute the metaclass to the concrete subclasses.
    """
    cls.__class__ = _MetaWithoutBasis  # type: ignore[assignment]
    # `inspect.signature` and Sphinx read the signature of a class from its metaclass's
    # `__call__`. This makes them show the constructor's parameters instead.
    vars(_MetaWithoutBasis.__call__)["__wrapped__"] = vars(cls)["__init__"]
    return cls
