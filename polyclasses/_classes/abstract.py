"""The error for using `BasisPolynomial`, or a subclass of it that has no basis."""

from abc import ABCMeta
from collections.abc import Callable
from typing import Any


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


class AbstractClassGuard:
    """A `__new__` that raises `abstract_class_error` if the class is abstract.

    Python refuses to instantiate an abstract class before `__init__` runs, with a
    message that only lists private methods. Replacing that message takes a `__new__`,
    which would make every constructor a tenth slower if `BasisPolynomial` had one. So
    only a user's subclass that has no basis gets this guard.

    That subclass may be a mixin, whose concrete subclasses must be created as usual and
    keep their own signatures. The guard is a descriptor so that it can depend on the
    class being called. A cloudpickle of such a mixin refers to this class by name.
    """

    def __get__(self, instance: object, called: Any) -> Callable[..., object]:
        owner = next(c for c in called.__mro__ if vars(c).get("__new__") is self)

        def new(cls: Any, /, *args: object, **kwargs: object) -> object:
            if cls.__abstractmethods__:
                raise abstract_class_error(cls)
            inherited = super(owner, cls).__new__
            if inherited is object.__new__:
                return inherited(cls)
            return inherited(cls, *args, **kwargs)

        # With this, `inspect.signature` shows the parameters of the constructor.
        vars(new)["__wrapped__"] = called.__init__
        return new
