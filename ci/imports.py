"""Fails if the top-level modules of a crate import each other in a circle."""

import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PATH = re.compile(r"\b(crate|super(?:::super)*)::(\{[^;]*\}|\w+)")
EXPORT = re.compile(r"^(?:pub(?:\(crate\))? )?use (\w+)::([^;]*);", re.MULTILINE)


def code(file: Path) -> str:
    """Without its comments and its tests."""
    return re.sub(r"//.*", "", file.read_text().split("#[cfg(test)]\nmod tests {")[0])


def imports(source: Path) -> dict[str, dict[str, Path]]:
    """For each top-level module, those that it imports, each with a file that does so."""
    files = [it for it in source.rglob("*.rs") if it.stem not in ("tests", "fixture")]
    modules = {it.relative_to(source).parts[0].removesuffix(".rs") for it in files}
    homes = {module: module for module in modules}
    for module, names in EXPORT.findall(code(source / "lib.rs")):
        if module in modules:
            for name in re.findall(r"(\w+)\s*(?:[,}]|$)", names):
                homes.setdefault(name, module)
    graph: dict[str, dict[str, Path]] = {module: {} for module in modules - {"lib"}}
    for file in files:
        parts = file.relative_to(source).with_suffix("").parts
        depth = len(parts) - (parts[-1] == "mod")
        for start, names in PATH.findall(code(file)):
            if parts[0] != "lib" and (start == "crate" or start.count("super") == depth):
                for name in re.findall(r"(?<![:\w])\w+", names):
                    if homes.get(name, parts[0]) != parts[0]:
                        graph[parts[0]][homes[name]] = file
    return graph


def circle(source: Path) -> list[str]:
    graph = imports(source)
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        way = error.args[1]
        steps = zip(way[1:], way, strict=False)
        return [f"{graph[user][used].relative_to(ROOT)} imports {used}" for user, used in steps]
    return []


if __name__ == "__main__":
    circles = [circle(lib.parent) for lib in sorted(ROOT.glob("crates/**/src/lib.rs"))]
    sys.exit("\n\n".join("\n".join(steps) for steps in circles if steps) or None)
