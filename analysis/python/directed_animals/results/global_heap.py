"""A guard for HDF5's global heap, which holds the text of string attributes and has no checksum.

The library trusts the sizes that it finds there, and a wrong one can make it loop for ever. The
layout is that of the HDF5 File Format Specification, "Global Heap".
"""

from __future__ import annotations

import io
import os
import struct
from typing import Any

_SIGNATURE = b"GCOL\1"
#: Of a collection and of each object in it: 8 bytes that start with an object's index, and a size.
_HEADER = struct.Struct("<H6xQ")


class GuardedFile(io.FileIO):
    """For h5py to read through. It checks each collection of the heap that the library asks for."""

    def readinto(self, buffer: Any) -> int:
        start, view, count = self.tell(), memoryview(buffer).cast("B"), 0
        while count < len(view) and (more := super().readinto(view[count:])):
            count += more
        if count >= _HEADER.size and view[: len(_SIGNATURE)] == _SIGNATURE:
            _, size = _HEADER.unpack_from(view)
            is_inside = start + size <= os.fstat(self.fileno()).st_size
            if not is_inside or not _is_sound(self.read_at(start, size)):
                raise OSError(f"the heap that holds its strings is damaged, from byte {start:,}")
        return count

    def read_at(self, start: int, size: int) -> bytes:
        """It leaves the position as it was, like `os.pread`, which Windows lacks."""
        before, found = self.tell(), b""
        self.seek(start)
        while len(found) < size and (more := self.read(size - len(found))):
            found += more
        self.seek(before)
        return found


def _is_sound(collection: bytes) -> bool:
    """True if the objects are in order, and they and the free space fill the collection."""
    at, last = _HEADER.size, 0
    while at + _HEADER.size <= len(collection):
        index, size = _HEADER.unpack_from(collection, at)
        if index == 0:  # the free space, whose size includes its header
            return bool(at + size == len(collection))
        if index <= last:
            return False
        at, last = at + _HEADER.size + (size + 7) // 8 * 8, index
    return last > 0 and at <= len(collection)
