"""Worker processes, forked from the one that has loaded the plug-ins."""

from __future__ import annotations

import contextlib
import ctypes
import functools
import mmap
import os
import pickle
import random
import signal
import sys
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

_PR_SET_PDEATHSIG = 1


def end_with_parent(parent: int) -> None:
    """However that ends, and whatever this process is doing then."""
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    if os.getppid() != parent:
        os._exit(1)


def take_descendants_along(channel: int) -> None:
    """Whatever this process starts, directly or not, is killed when it ends, however it ends."""
    with contextlib.suppress(PermissionError):  # it leads a session, and so its group, already
        os.setpgid(0, 0)
    signal.signal(signal.SIGTTOU, signal.SIG_IGN)  # the group is not the terminal's, but may print
    leader = os.getpid()

    def watch() -> None:
        os.close(channel)  # whose end tells the program that the leader has crashed
        signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGHUP))
        while os.getppid() == leader:
            signal.sigwait([signal.SIGHUP])
        os.killpg(leader, signal.SIGKILL)

    fork(watch)


def fork(work: Callable[[], None]) -> int:
    """Returns the id of a process that does the work. Its status is 0 if all went well."""
    parent = os.getpid()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # about threads, which it does not use
        child = os.fork()
    if child:
        return child
    status = 1
    try:
        end_with_parent(parent)
        work()
        status = 0
    except SystemExit as request:
        status = request.code if isinstance(request.code, int) and request.code else 1
    finally:
        os._exit(status)


def share_among_processes(work: Callable[[range], None], rows: range, count: int) -> None:
    """This process does the first share, and again any that failed, to raise their error."""
    count = min(count, len(rows))
    shares = [rows[len(rows) * i // count : len(rows) * (i + 1) // count] for i in range(count)]

    def work_apart(share: range) -> None:
        StrayGenerators().reseed()
        work(share)

    children = {fork(functools.partial(work_apart, share)): share for share in shares[1:]}
    try:
        if shares:
            work(shares[0])
        for child in list(children):
            _, status = os.waitpid(child, 0)
            share = children.pop(child)
            if status != 0:
                work(share)
    finally:
        for child in children:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)


class StrayGenerators:
    """Random generators that belong to no sample: NumPy's and Python's own, and global variables.

    A fork copies their state, so without new seeds all workers would draw the same numbers.
    """

    def __init__(self, variables: list[Any] | None = None) -> None:
        found = [np.random.mtrand._rand, random._inst, *(variables or [])]
        self._python = [item for item in found if type(item) is random.Random]
        self._numpy = [
            item.bit_generator if isinstance(item, np.random.Generator) else item._bit_generator
            for item in found
            if isinstance(item, np.random.Generator | np.random.RandomState)
        ]
        self._has_warned = mmap.mmap(-1, 1)  # for all workers
        self._states = b""

    def reseed(self) -> None:
        for generator in self._python:
            generator.seed()
        for bits in self._numpy:
            bits.state = type(bits)().state
        self._states = self._present_states()

    def warn_if_used(self, names: str) -> None:
        if not self._has_warned[0] and self._present_states() != self._states:
            self._has_warned[0] = 1
            with contextlib.suppress(OSError):
                sys.stderr.write(
                    f"warning: the plug-in {names} draws from a global random generator, so the "
                    "seed does not fix its values; an experiment should draw from its first "
                    "argument\n"
                )

    def _present_states(self) -> bytes:
        return pickle.dumps([[g.getstate() for g in self._python], [b.state for b in self._numpy]])
