"""What the command line and the page say of an error that stops a job."""

from audit.errors import OUT_OF_MEMORY, InputError, in_file, os_reason
from reports.messages import text_of

# These are no faults of the program, so the user gets one line and no traceback.
EXPECTED_ERRORS = (InputError, OSError, MemoryError)


def failure_message(error: Exception) -> str:
    """Return one line for the user: a `Message` wherever it can be translated.

    >>> import errno
    >>> failure_message(OSError(errno.ENOSPC, "", "out/results.csv"))
    'out/results.csv: No space left on device'
    """
    if isinstance(error, MemoryError):
        return OUT_OF_MEMORY
    if isinstance(error, OSError):
        return in_file(error.filename or "", os_reason(error))
    return text_of(error)
