"""The command's warnings, as Python's."""

import inspect
import warnings


class FairplateWarning(UserWarning):
    """Something that you should know before you trust a result."""

    __module__ = "fairplate"


def warn(message: str) -> None:
    """Warns at the line that called into the package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("fairplate."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, FairplateWarning, stacklevel=level)
