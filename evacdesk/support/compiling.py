"""Compile inner loops with Numba. Where there is no Numba, as on Intel Macs, the same functions run as plain Python.

Importing Numba is slow, so modules with kernels are imported only where they are first used.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib.util import find_spec
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from evacdesk.support.progress import Progress

Function = TypeVar("Function", bound=Callable[..., Any])
Records = NDArray[Any]
"""An array of records, whose fields a kernel reads as attributes."""

HAS_NUMBA = find_spec("numba") is not None
COMPILING = "Compiling the planner and the simulator, which is needed only once"


def kernel(function: Function) -> Function:
    """Compile a function on first use, and keep it on disk: beside the source, or else in the user's cache folder.

    Numba notices a change only in the kernel's own file, so a kernel must call none in another.
    """
    return _compiled(function, _nrt=True)


def tight_kernel(function: Function) -> Function:
    """Compile a kernel that makes no array or list. It counts no references, which would take most of its time."""
    return _compiled(function, _nrt=False, forceinline=True)


def shared_kernel(function: Function) -> Function:
    """Compile a tight kernel that has many callers. It is not copied into each, which would be slow to compile."""
    return _compiled(function, _nrt=False)


def _compiled(function: Function, **options: bool) -> Function:
    if not HAS_NUMBA:
        return function
    import numba

    compiler: Any = partial(numba.njit, nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)
    try:
        return cast(Function, compiler(cache=True)(function))
    except RuntimeError:  # no folder can be written to
        return cast(Function, compiler()(function))


def record_type(**fields: type) -> np.dtype[Any]:
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))


@contextmanager
def announcing_compilation(progress: Progress) -> Iterator[None]:
    """Report it as progress if a kernel has to be compiled within this block."""
    if not HAS_NUMBA:
        yield
        return
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc, unused-ignore]
        has_announced = False

        def on_start(self, _: object) -> None:
            if not self.has_announced:
                self.has_announced = True
                progress(1.0, COMPILING)

        def on_end(self, _: object) -> None:
            """The job's next step replaces the message."""

    with event.install_listener("numba:compile", Announcer()):
        yield
