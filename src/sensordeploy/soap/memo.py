"""A small cache that threads share."""

import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Generic, TypeVar

T = TypeVar("T")


@dataclass
class _Slot(Generic[T]):
    lock: threading.Lock = field(default_factory=threading.Lock)
    value: T | None = None


class Memo(Generic[T]):
    """The last few values made, by key. Threads that want the same one wait for the first to make it."""

    def __init__(self, size: int = 4) -> None:
        self._slot = lru_cache(size)(lambda key: _Slot[T]())
        self._lock = threading.Lock()

    def ready(self, key: Hashable) -> T | None:
        """Return what was made for this key, or None at once if it is not made yet."""
        with self._lock:
            return self._slot(key).value

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        """Return what was made for this key, calling `make` if nothing was."""
        with self._lock:
            slot = self._slot(key)
        with slot.lock:
            if slot.value is None:
                slot.value = make()
            return slot.value
