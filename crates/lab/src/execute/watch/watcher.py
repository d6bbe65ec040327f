"""Logs what a run's Python process uses. The worker has Python load it as `sitecustomize`.

Each entry is a letter, a name and a NUL; `mod.rs` has the letters. An entry is written at once, so
that a killed run leaves a whole log. This imports nothing that Python has not loaded by now.
"""

import _frozen_importlib_external as importing
import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from types import CodeType, FrameType
    from typing import Any

HOME = os.path.join(os.getcwd(), "")
OWN = os.path.join(os.path.dirname(__file__), "")
SCRATCH = os.path.join(os.path.dirname(os.environ["MATHEUR_WATCH"]), "")
LIBRARY = os.path.join(os.path.dirname(os.__file__), "")
LOG = os.open(os.environ["MATHEUR_WATCH"], os.O_WRONLY | os.O_APPEND | os.O_CREAT)
WRITING = os.O_WRONLY | os.O_CREAT | os.O_TRUNC | os.O_APPEND
LOOKUPS = ("get", "getenv", "__contains__", "expandvars", "copy", "__iter__", "__or__")
# Gurobi's errors for a licence that is missing, too small or busy.
LICENCE_ERRORS = (10009, 10010, 10022, 10030, 10032)

SYSTEM = ("/proc/", "/sys/", "/dev/", "/etc/", "/run/", "/usr/lib/", "/usr/share/")
ignored: "tuple[str, ...]" = (OWN, SCRATCH, LIBRARY, *SYSTEM)
known_packages: "tuple[str, ...]" = ()
logged: "set[str]" = set()
stat = os.stat


def log(letter: str, name: str) -> None:
    if letter + name not in logged:
        logged.add(letter + name)
        os.write(LOG, os.fsencode(letter + name) + b"\0")


def begin_log() -> None:
    """In a process that was forked for a run. That has used all that its server has."""
    global LOG, ignored
    ignored += (os.path.join(os.path.dirname(os.environ["MATHEUR_WATCH"]), ""),)
    os.close(LOG)
    LOG = os.open(os.environ["MATHEUR_WATCH"], os.O_WRONLY | os.O_APPEND | os.O_CREAT)
    os.write(LOG, b"".join(os.fsencode(entry) + b"\0" for entry in logged))


def files_read() -> "list[str]":
    return [entry[1:] for entry in logged if entry.startswith("r")]


def exists(path: str) -> bool:
    return os.access(path, os.F_OK)


def users_path(given: "Any") -> "str | None":
    """The absolute path, unless it is no file of the user's. An installed package's is logged."""
    global ignored, known_packages
    if isinstance(given, str):
        path = given
    elif given is not None and isinstance(given, (bytes, os.PathLike)):
        path = os.fsdecode(given)
    else:
        return None
    # Most paths are those of the packages' modules, so they take the shortest way.
    if "__pycache__" in path or path.startswith(known_packages):
        return None
    site, marker, inner = path.rpartition("-packages/")
    if marker and site.endswith(("site", "dist")):
        package = inner.partition("/")[0]
        log("p", package)
        known_packages += (f"{site}{marker}{package}/",) if "/" in inner else ()
        return None
    if path.endswith("/matheur/__init__.py"):
        ignored += (path[: -len("__init__.py")],)
    if path.startswith(ignored) or path.startswith("<") or "\0" in path:
        return None
    return os.path.abspath(path)


def is_users(file: str) -> bool:
    return not (file.startswith(("<frozen", *ignored)) or "-packages/" in file)


def callers() -> "Iterator[CodeType]":
    """The code that is under way, up to the user's."""
    frame: FrameType | None = sys._getframe()
    while frame and not is_users(frame.f_code.co_filename):
        yield frame.f_code
        frame = frame.f_back


def is_import_machinery() -> bool:
    return any("importlib" in code.co_filename for code in callers())


def is_called_by_user() -> bool:
    """Whether no installed package stands between the user's code and this call."""
    files = [code.co_filename for code in callers()]
    return not any("-packages/" in file or file.endswith("/platform.py") for file in files)


def read(given: "Any") -> None:
    path = users_path(given)
    if path:
        log("r" if exists(path) else "-", path)


def wrote(*paths: "Any") -> None:
    for path in map(users_path, paths):
        if path:
            log("w", path)


def opened(given: "Any", mode: "Any", flags: int) -> None:
    path = users_path(given)
    if not path:
        return
    if flags & WRITING:
        wrote(path)
    elif path.startswith(HOME) or all(code.co_name != "_find_and_load" for code in callers()):
        read(path)


def listed(given: "Any") -> None:
    path = users_path("." if given is None else given)
    if path and not is_import_machinery():
        log("l", path)


def started(program: "Any", arguments: "Any", environment: "Any" = None) -> None:
    words = [arguments] if isinstance(arguments, (str, bytes)) else list(arguments)
    name = os.fsdecode(program or words[0])
    is_python = os.path.basename(name).startswith("python")
    if is_python and (environment is None or "MATHEUR_WATCH" in environment):
        return
    if "/" in name and not users_path(name):
        return
    log("x", name)
    for word in " ".join(map(os.fsdecode, words)).split():
        path = users_path(word.rpartition("=")[2].strip("'\"<"))
        if path and path != HOME[:-1] and exists(path):
            log("n", path)
    # What it reads cannot be seen from here. A library's own helper reads nothing of the user's.
    if is_called_by_user() or exists(name) and os.path.abspath(name).startswith(HOME):
        log("u", "")


def named(code: "CodeType") -> None:
    """Compiled libraries open files unseen, so a file that a constant names counts too."""
    for constant in code.co_consts:
        if isinstance(constant, type(code)):
            named(constant)
        elif isinstance(constant, str) and "." in constant[-8:-1] and constant.isprintable():
            for folder in (HOME, os.path.dirname(code.co_filename)):
                path = os.path.join(folder, constant)
                if not path.endswith(".py") and exists(path) and users_path(path):
                    log("n", os.path.abspath(path))


def executed(code: "Any") -> None:
    if users_path(getattr(code, "co_filename", None)):
        named(code)


HANDLERS: "dict[str, Callable[..., object]]" = {
    "open": opened,
    "exec": executed,
    "import": lambda name, file, *_: read(file) if file else None,
    "ctypes.dlopen": lambda name: read(name if "/" in str(name) else None),
    "sqlite3.connect": lambda name: read(None if name == ":memory:" else name),
    "os.listdir": listed,
    "os.scandir": listed,
    "os.mkdir": lambda path, *_: wrote(path),
    "os.remove": lambda path, *_: wrote(path),
    "os.rename": lambda source, target, *_: wrote(source, target),
    "os.exec": started,
    "os.posix_spawn": started,
    "os.system": lambda command: started("sh", [command]),
    "subprocess.Popen": lambda program, words, folder, given: started(program, words, given),
}


def hear(event: str, arguments: "tuple[Any, ...]") -> None:
    if event in HANDLERS:
        HANDLERS[event](*arguments)


def source_stats(loader: object, source: str) -> "dict[str, float]":
    """Each import of a source file asks for these. An error makes it pass over the bytecode."""
    found = stat(source)
    path = users_path(source)
    if path:
        read(path)
        # Python's own test misses an edit within a second that keeps the size.
        if stat(importing.cache_from_source(source)).st_mtime_ns <= found.st_ctime_ns:
            raise OSError
    return {"mtime": found.st_mtime, "size": found.st_size}


def watched_stat(path: "Any", *arguments: "Any", **options: "Any") -> os.stat_result:
    sought = users_path(path)
    if sought and not options.get("dir_fd") and not is_import_machinery():
        log("+" if exists(sought) else "-", sought)
    return stat(path, *arguments, **options)


class LastFinder:
    """Hears of the modules that are not found."""

    @staticmethod
    def find_spec(name: str, folders: "Any" = None, target: object = None) -> None:
        files = (code.co_filename for code in callers())
        if all("importlib" in file or file == __file__ for file in files):
            if folders is None:
                log("m", name)
            for folder in folders or sys.path:
                read(os.path.join(folder, name.rpartition(".")[2] + ".py"))


def is_users_lookup() -> bool:
    """Whether the user's code asks for a variable, with only such functions between."""
    frame = sys._getframe(2)
    while frame.f_back and frame.f_code.co_name in LOOKUPS:
        frame = frame.f_back
    return is_users(frame.f_code.co_filename)


def variable(environment: "Any", name: str) -> "Any":
    # A copy asks for every variable, and most of them differ from one terminal to the next.
    if "v*" not in logged and is_users_lookup():
        log("v", os.fsdecode(name))
    return look_up(environment, name)


def all_variables(environment: "Any") -> "Any":
    if is_users_lookup():
        log("v", "*")
    return go_through(environment)


def died(kind: "type[BaseException]", error: BaseException, traceback: "Any") -> None:
    is_refusal = kind.__name__ == "GurobiError" and getattr(error, "errno", 0) in LICENCE_ERRORS
    if is_refusal or "CPLEX Error  1016" in str(error) or "CPLEX Error 32201" in str(error):
        log("!", "the solver's licence refuses this: " + str(error))
    elif isinstance(error, MemoryError):
        log("!", "the machine had not enough memory for it")
    report(kind, error, traceback)


# Containers often switch bytecode off, and then each run would compile this file.
if sys.dont_write_bytecode and not exists(importing.cache_from_source(__file__)):
    sys.dont_write_bytecode = False
    importing.SourceFileLoader(__name__, __file__).get_code(__name__)
    sys.dont_write_bytecode = True

sys.path[:] = [folder for folder in sys.path if os.path.join(folder, "") != OWN]
log("i", sys.executable)
look_up, report = os._Environ.__getitem__, sys.excepthook
os._Environ.__getitem__ = variable  # type: ignore[assignment,method-assign]
go_through = os._Environ.__iter__
os._Environ.__iter__ = all_variables  # type: ignore[method-assign]
sys.excepthook = died
importing.SourceFileLoader.path_stats = source_stats  # type: ignore[assignment,method-assign]
os.stat = watched_stat
for abilities in (os.supports_dir_fd, os.supports_fd, os.supports_follow_symlinks):
    abilities.add(watched_stat)

# This module has taken the place of any that the installation has.
sys.modules["matheur_watcher"] = sys.modules.pop(__name__)
try:
    import sitecustomize  # type: ignore[import-not-found]  # noqa: F401
except ImportError:
    sys.modules[__name__] = sys.modules["matheur_watcher"]
sys.meta_path.append(LastFinder)
sys.addaudithook(hear)
