"""Files that back a result's DataFrames, and so outlive the call that made them.

The user may derive DataFrames from those and drop the result, and only the JVM knows of that. So a
file goes once the JVM has collected the object that reads it: at a later call, or else on exit.
"""

import atexit
import contextlib
import threading
import weakref
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from py4j.protocol import Py4JError

from orograph.spark import internals


@dataclass(eq=False)
class _Backing:
    """Files that await removal: the test of whether they are unused, and what removes them."""

    is_unused: Callable[[], bool]
    remove: Callable[[], object]


_backings: list[_Backing] = []
_one_at_a_time = threading.Lock()


def remove_when_unused(reader: Any, remove: Callable[[], object]) -> None:
    """Arrange for `remove` to be called once the JVM has collected the Java object `reader`.

    `remove` must not refer to `reader`, or that would never be collected.
    """
    reference = internals.jvm().java.lang.ref.WeakReference(reader)
    with _one_at_a_time:
        _backings.append(_Backing(lambda: reference.refersTo(None), remove))


def remove_when_dropped(owner: object, remove: Callable[[], object]) -> None:
    """Arrange for `remove` to be called once Python has collected `owner`.

    A finalizer would not do: it may interrupt a call to the JVM.
    """
    reference = weakref.ref(owner)
    with _one_at_a_time:
        _backings.append(_Backing(lambda: reference() is None, remove))


def remove_unused(is_exit: bool = False) -> None:
    """Remove the registered files that nothing uses any more, or with `is_exit` all of them."""
    with _one_at_a_time:
        for backing in list(_backings):
            with contextlib.suppress(Py4JError):  # A Spark that has died is no fault of this call.
                if is_exit or backing.is_unused():
                    backing.remove()
                    _backings.remove(backing)


atexit.register(remove_unused, is_exit=True)
