"""Save a run by time and when it is interrupted, and pick it up again."""

import os
import time
import warnings
from collections.abc import Callable
from types import TracebackType
from typing import Any, Self

from mtbl.errors import InputError
from mtbl.record import Record
from mtbl.storage.atomic import PathLike, check_writable, remove_leftovers
from mtbl.storage.container import read_arrays, write_arrays
from mtbl.storage.interrupts import Interrupts
from mtbl.storage.results import expecting_layout, pack_result, unpack_result
from mtbl.storage.tree import pack_tree, unpack_tree

Snapshot = Callable[[], tuple[Record, Any]]
"""Gives the result so far, and the solver's own state as a tree that `pack_tree` takes."""


class Checkpointer:
    """Keeps the checkpoint at `path` of the problem that `fingerprint` identifies.

    Within its `with` block, Ctrl-C and SIGTERM save the latest snapshot and then take their course.
    """

    def __init__(self, path: PathLike, fingerprint: str, every: float) -> None:
        if not every >= 0:
            raise InputError(f"checkpoint_every must be 0 or more seconds, not {every}")
        check_writable(path, overwrite=True)
        remove_leftovers(path)
        self.path = os.path.expanduser(path)
        self.fingerprint = fingerprint
        self.every = every
        self._unsaved: Snapshot | None = None
        self._last_write = time.monotonic()
        self._interrupts = Interrupts()

    def resume(self, fits: Callable[[Record], bool] = lambda _: False) -> tuple[Record, Any] | None:
        """What the last snapshot gave, or None if there is no checkpoint yet.

        One with another fingerprint is refused, unless it `fits`.
        """
        if not os.path.exists(self.path):
            return None
        arrays = read_arrays(self.path)
        if "checkpoint/json" not in arrays:
            raise InputError(f"{self.path} is a finished result, not a checkpoint")
        with expecting_layout(self.path):
            saved = unpack_tree(arrays, "checkpoint")
            record = unpack_result(arrays)
            if saved["fingerprint"] == self.fingerprint or fits(record):
                return record, saved["solver"]
        raise InputError(
            f"{self.path} is the checkpoint of another problem (the Hamiltonian, the start or an "
            "option differs); delete it, or name another checkpoint"
        )

    def offer(self, snapshot: Snapshot) -> None:
        """Call after each step. `snapshot` must stay valid while the next step runs."""
        self._unsaved = snapshot
        if time.monotonic() - self._last_write >= self.every:
            with self._interrupts.held():
                self._write()
        self._interrupts.raise_pending()

    def __enter__(self) -> Self:
        self._interrupts.__enter__()
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        try:
            if self._interrupts.pending or isinstance(error, KeyboardInterrupt | SystemExit):
                with self._interrupts.held():
                    self._write()
        finally:
            self._interrupts.__exit__(kind, error, traceback)

    def _write(self) -> None:
        if self._unsaved is None:
            return
        try:
            result, solver = self._unsaved()
            own = pack_tree({"fingerprint": self.fingerprint, "solver": solver}, "checkpoint")
            write_arrays(self.path, pack_result(result) | own, overwrite=True)
            self._unsaved = None
        except (OSError, MemoryError, InputError) as error:
            # The run is worth more than its checkpoint, and the disk may have room next time.
            warnings.warn(
                f"could not write the checkpoint {self.path} ({str(error) or 'out of memory'}); "
                "any earlier one is kept",
                RuntimeWarning,
                stacklevel=2,
            )
        self._last_write = time.monotonic()
