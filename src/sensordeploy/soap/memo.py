"""The last few things made, shared among threads."""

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
    """Threads that want the same thing wait for one to make it. Those that want another do not wait."""

    def __init__(self, size: int = 4) -> None:
        self._slot = lru_cache(size)(lambda key: _Slot[T]())
        self._lock = threading.Lock()

    def ready(self, key: Hashable) -> T | None:
        """Return what was made for this key, or None at once if it is not made yet."""
        with self._lock:
            return self._slot(key).value

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        """What was made for this key, or else what `make` returns."""
        with self._lock:
            slot = self._slot(key)
        with slot.lock:
            if slot.value is None:
                slot.value = make()
            return slot.value
