"""The error that users are meant to read."""


class InputError(ValueError):
    """A file or option cannot be used. The message is one line that names the cause."""


class OptionError(InputError):
    """The call is wrong, whatever the files hold."""


class WorkerLostError(InputError):
    """Every worker that took a piece of work died on it."""


OUT_OF_MEMORY = (
    "the memory ran out. Try --jobs 1, give a workbook as CSV, or split the files by district, "
    "with each building's rows in one file"
)
