"""Errors meant for the user: each message states the cause and the remedy."""


class MacroError(Exception):
    """A failure that the command line reports as one message, with no traceback."""

    exit_code = 1


class InputError(MacroError):
    """A bad file, setting or argument."""

    exit_code = 2


class OutageError(MacroError):
    """A publisher could not be reached, or did not send what it should."""


class StorageError(MacroError):
    """The warehouse could not be written, or a stored file is damaged."""
