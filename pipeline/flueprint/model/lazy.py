"""A property that is worked out once. Until Python 3.12, `functools.cached_property` takes a lock, which is slow."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class lazy(Generic[T]):
    def __init__(self, work_out: Callable[[Any], T]) -> None:
        self._work_out, self._name, self.__doc__ = work_out, work_out.__name__, work_out.__doc__

    def __get__(self, owner: object, _kind: type | None = None) -> T:
        value = owner.__dict__[self._name] = self._work_out(owner)
        return value
