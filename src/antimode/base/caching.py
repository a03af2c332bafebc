"""Numba's cache of compiled kernels, made safe against damaged files and full disks.

This extends classes that numba does not call public. If they change, its own cache takes over.
"""

import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys

# Kernels in other files have the code of this one compiled into them.
_STREAMS = zlib.crc32(Path(__file__).with_name("streams.py").read_bytes())


def with_sealed_cache(compiled: Any) -> Any:
    """Raises if anything that is replaced here is gone, since nothing would then call ours."""
    for name in ("save", "load", "_load_index", "_load_data", "_open_for_write"):
        getattr(IndexDataCacheFile, name)
    del compiled._cache
    compiled._cache = _KernelCache(compiled.py_func)
    return compiled


class _KernelCache(FunctionCache):
    _cache_file: Any

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._plain_files = self._cache_file
        self._cache_file = _SealedFiles(
            cache_path=self.cache_path,
            filename_base=self._impl.filename_base,
            source_stamp=(self._impl.locator.get_source_stamp(), _STREAMS),
        )

    def load_overload(self, *given: Any, **named: Any) -> Any:
        with suppress(AttributeError, IndexError, TypeError):
            # Numba would first import all that it needs to compile, which loading does not need.
            rtsys.initialize(given[1])
            return self._load_overload(*given, **named)
        self._cache_file = self._plain_files
        return super().load_overload(*given, **named)

    def save_overload(self, *given: Any, **named: Any) -> None:
        with suppress(OSError):
            try:
                super().save_overload(*given, **named)
            except (AttributeError, TypeError):
                self._cache_file = self._plain_files
                super().save_overload(*given, **named)


class _SealedFiles(IndexDataCacheFile):
    """Each file ends in a checksum, and counts as absent unless that matches.

    Catching errors would not do: damaged machine code can load, and then crash.
    """

    def save(self, key: Any, data: Any) -> None:
        super().save(key, (key, data))

    def load(self, key: Any) -> Any:
        # After a failed write, the index can name a file that holds another signature's code.
        stored, data = super().load(key) or (None, None)
        return data if stored == key else None

    def _load_index(self) -> Any:
        return super()._load_index() if self._is_sound(self._index_path) else {}

    def _load_data(self, name: str) -> Any:
        return super()._load_data(name) if self._is_sound(self._data_path(name)) else None

    @contextmanager
    def _open_for_write(self, path: str) -> Iterator[io.BytesIO]:
        content = io.BytesIO()
        yield content
        with super()._open_for_write(path) as file:
            file.write(content.getvalue() + self._seal(content.getvalue()))

    def _seal(self, content: bytes) -> bytes:
        origin = repr((self._version, self._source_stamp)).encode()
        return zlib.crc32(content + origin).to_bytes(4)

    def _is_sound(self, path: str) -> bool:
        try:
            content = Path(path).read_bytes()
        except OSError:
            return False
        return content[-4:] == self._seal(content[:-4])
