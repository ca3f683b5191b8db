"""The errors that users are meant to read."""

import errno

from reports.messages import Message, joined


class InputError(ValueError):
    """A file or option cannot be used. The message is one line that names the cause."""


class OptionError(InputError):
    """The call is wrong, whatever the files hold."""


class WorkerLostError(InputError):
    """Every worker that took a piece of work died on it."""


OUT_OF_MEMORY = Message(
    "the memory ran out. Try --jobs 1, give a workbook as CSV, or split the files by district, "
    "with each building's rows in one file"
)

_OS_REASONS = {
    errno.ENOENT: Message("No such file or directory"),
    errno.EACCES: Message("Permission denied"),
    errno.EISDIR: Message("Is a directory"),
    errno.ENOTDIR: Message("Not a directory"),
    errno.ENOSPC: Message("No space left on device"),
    errno.EROFS: Message("Read-only file system"),
    errno.EADDRINUSE: Message("Address already in use"),
}


def in_file(file: object, reason: str | Exception) -> Message:
    """Put a file's name or path before a reason, which can still be translated."""
    return joined([str(file), reason], ": ")


def os_reason(error: OSError) -> str:
    """Say why the system refused a call. The common reasons can be translated."""
    return _OS_REASONS.get(error.errno or 0) or error.strerror or str(error)
