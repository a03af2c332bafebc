"""Numba's cache of compiled kernels, made safe against damaged files and full disks."""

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


class KernelCache(FunctionCache):
    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._cache_file = _SealedFiles(
            cache_path=self.cache_path,
            filename_base=self._impl.filename_base,
            source_stamp=(self._impl.locator.get_source_stamp(), _STREAMS),
        )

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would first import all that it needs to compile, which loading does not need.
        rtsys.initialize(context)
        return self._load_overload(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, compiled)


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
