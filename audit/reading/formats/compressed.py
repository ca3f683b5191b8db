"""A gzip file, unpacked into a temporary folder."""

import gzip
import shutil
import tempfile
import weakref
import zlib
from pathlib import Path

from audit.errors import InputError
from audit.reading.limits import MAX_UNPACKED_BYTES
from reports.messages import Message

_CHUNK_BYTES = 2**20


class Unpacked:
    """The content of a gzip file, at `path` for as long as this object is in use."""

    def __init__(self, packed: Path) -> None:
        folder = tempfile.mkdtemp(prefix="heataudit-")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        self.path = Path(folder, "content")
        try:
            with gzip.open(packed) as source, self.path.open("wb") as target:
                while chunk := source.read(_CHUNK_BYTES):
                    if target.tell() > MAX_UNPACKED_BYTES:
                        raise InputError(
                            Message(
                                "the archive unpacks to more than the limit of {limit} GB; "
                                "unpack it first",
                                limit=MAX_UNPACKED_BYTES // 2**30,
                            )
                        )
                    target.write(chunk)
        except (gzip.BadGzipFile, EOFError, zlib.error) as error:
            raise InputError(Message("the archive is damaged or cut short")) from error
