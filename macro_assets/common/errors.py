"""These errors are meant for the user, so each message states the cause and the remedy."""


class MacroError(Exception):
    """The command line reports this failure as one message, with no traceback."""

    exit_code = 1


class InputError(MacroError):
    """A file, a setting or an argument is bad."""

    exit_code = 2


class OutageError(MacroError):
    """A publisher could not be reached, or did not send what it should."""


class StorageError(MacroError):
    """The warehouse could not be written, or a stored file is damaged."""


def as_macro_error(error: MacroError | OSError) -> MacroError:
    """Turn a full disk or a refused write into a message, since it is the user's to fix."""
    if isinstance(error, MacroError):
        return error
    return StorageError(
        f"Could not use {error.filename or 'a file'}: {error.strerror or error}. Published results "
        "are unchanged. Free some space or fix the path or its permissions, then run again."
    )
