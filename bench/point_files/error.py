"""The one error of the reader."""


class PointFileError(Exception):
    """The file is not a list of points, or is ambiguous. The message names the cause."""
