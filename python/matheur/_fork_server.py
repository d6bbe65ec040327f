"""A Python that has loaded this package and none of the user's code, and forks for each run.

The worker sends it a request on its standard input, a socket: a line of JSON, with the run's three
streams. It answers with the id of the run's process. `fork_server.rs` is the other side.
"""

# `socket` would load modules with names that users give theirs, such as `selectors`.
import _socket
import gc
import json
import os
import sys
from types import CodeType
from typing import Any

import numpy as np

from . import _native, _packed
from ._packing import rebuild  # noqa: F401
from .instance import file_kinds

_STREAMS = 3


def serve() -> CodeType:
    """Returns only in a run's process, with the script that this is to execute."""
    file_kinds()
    _packed.PARSER.parse_args([])
    np.random.default_rng(0)
    watcher = sys.modules["matheur_watcher"]
    loaded = [np.__file__, _native.__file__, *watcher.files_read()]
    stamps = _stamps(loaded)
    channel = _socket.socket(fileno=os.dup(0))
    # A collection in a run would copy each page that it visits.
    gc.freeze()
    while (received := _receive(channel)) and _stamps(loaded) == stamps:
        request, streams = received
        if middle := os.fork():
            for stream in streams:
                os.close(stream)
            os.waitpid(middle, 0)
            channel.sendall(b"\n")
        elif run := os.fork():
            # Once this process has ended, the worker is the run's parent, and can measure it.
            channel.sendall(str(run).encode())
            os._exit(0)
        else:
            channel.close()
            return _begin(request, streams, watcher)
    os._exit(0)


def _stamps(files: list[str]) -> list[int]:
    """They change if a file does, and then the worker starts a new server."""
    return [os.lstat(file).st_ctime_ns for file in files]


def _receive(channel: _socket.socket) -> tuple[Any, list[int]] | None:
    line, attached, *_ = channel.recvmsg(1 << 16, _socket.CMSG_SPACE(4 * _STREAMS))
    while line and not line.endswith(b"\n") and (more := channel.recv(1 << 16)):
        line += more
    return (json.loads(line), list(memoryview(attached[0][2]).cast("i"))) if attached else None


def _begin(request: Any, streams: list[int], watcher: Any) -> CodeType:
    """Makes this process as it would be if Python had just been started with the script."""
    os.setpgid(0, 0)
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
        os.close(stream)
    for name, value in request["variables"]:
        if value is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = value
    watcher.begin_log()
    sys.argv[:] = request["arguments"]
    script = sys.modules["__main__"].__file__ = os.path.abspath(sys.argv[0])
    with open(script, "rb") as file:
        return compile(file.read(), script, "exec", dont_inherit=True)
