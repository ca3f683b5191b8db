"""What the command line and the page say of an error that stops a job."""

import errno

from audit.errors import OUT_OF_MEMORY, InputError
from reports.messages import Message, joined, text_of

# These are no faults of the program, so the user gets one line and no traceback.
EXPECTED_ERRORS = (InputError, OSError, MemoryError)

_SYSTEM_ERRORS = {
    errno.ENOENT: Message("No such file or directory"),
    errno.EACCES: Message("Permission denied"),
    errno.ENOSPC: Message("No space left on device"),
    errno.EROFS: Message("Read-only file system"),
    errno.ENOTDIR: Message("Not a directory"),
    errno.EADDRINUSE: Message("Address already in use"),
}


def failure_message(error: Exception) -> str:
    """Return one line for the user: a `Message` wherever it can be translated.

    >>> failure_message(OSError(errno.ENOSPC, "", "out/results.csv"))
    'out/results.csv: No space left on device'
    """
    if isinstance(error, MemoryError):
        return OUT_OF_MEMORY
    if isinstance(error, OSError):
        reason = _SYSTEM_ERRORS.get(error.errno or 0, error.strerror or str(error))
        return joined([str(error.filename or ""), reason], ": ")
    return text_of(error)
