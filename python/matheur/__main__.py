"""The `matheur` command, which hands its process over to the native program."""

import os
import signal
import sys

from . import _program


def main() -> None:
    # Python ignores these, and the program and its children would inherit that.
    for ignored in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(ignored, signal.SIG_DFL)
    os.environ.pop(_program.PACKER, None)
    os.execv(_program.PATH, ["matheur", *sys.argv[1:]])


if __name__ == "__main__":
    main()
