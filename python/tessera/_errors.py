"""An exception for each status of the library. Each is also the built-in exception that Python code would expect."""


class Error(Exception):
    """The base of Tessera's exceptions."""


class ArgumentError(Error, ValueError):
    """The call is wrong, whatever the machine."""


class OutOfMemoryError(Error, MemoryError):
    """An allocation failed."""


class FileError(Error, OSError):
    """A file could not be opened, read or written."""


class MissingFileError(FileError, FileNotFoundError):
    """A file to be loaded does not exist."""


class FormatError(Error, ValueError):
    """A file is damaged, or not of a known format."""


class LimitError(Error, ValueError):
    """A size or a count is past one of Tessera's limits."""


class UnsupportedError(Error, RuntimeError):
    """The call is valid, but beyond this build or this machine."""


class ResourceError(Error, OSError):
    """The operating system refused something essential."""


class FrameTimeoutError(Error, TimeoutError):
    """The frame has not ended yet."""


class CancelledError(Error):
    """The frame was cancelled."""


class FilterError(Error, RuntimeError):
    """A plug-in's function failed."""
