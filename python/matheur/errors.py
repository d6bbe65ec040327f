"""The module's exceptions and its warning."""


class Error(Exception):
    """Any error of matheur."""


class InputError(Error, ValueError):
    """An argument or a file is wrong. The message says where and why."""


class FetchError(Error, OSError):
    """An instance's file is not in the cache, and could not be downloaded."""


class RunError(Error, RuntimeError):
    """A run crashed or failed, or the checker rejected its solution."""


class MatheurWarning(UserWarning):
    """Something that the command line would print as a warning."""
