"""The source of a function's code, without what is evaluated when the function is defined."""

import __future__

import ast
import copy
import functools
import linecache
import warnings
from collections.abc import Iterator
from types import CodeType
from typing import Any

Definition = ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda
_LAZY_ANNOTATIONS = __future__.annotations.compiler_flag


def template(code: CodeType, namespace: dict[str, Any]) -> str | None:
    """The arguments and body of a function in which `code` is defined with the same free variables.

    It is None if no file or notebook cell holds the source from which `code` was compiled.
    """
    linecache.checkcache(code.co_filename)
    text = "".join(linecache.getlines(code.co_filename, namespace))
    if not _is_compiled_from(code, text):
        return None
    candidates = [found for found in _definitions(_parsed(text), None) if _fits(found[0], code)]
    if not candidates:
        return None
    # Of lambdas inside each other, the innermost that holds all of the code.
    node, owner = candidates[-1]
    return _enclosed(_bare(node), owner, code)


@functools.lru_cache(maxsize=64)
def _parsed(text: str) -> ast.Module:
    return ast.parse(text)


def codes_in(code: CodeType) -> Iterator[CodeType]:
    """Itself, and all that is defined inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes_in(constant)


@functools.lru_cache(maxsize=64)
def _compiled(text: str, flags: int) -> set[CodeType]:
    flags |= ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = _parsed(text)
            # A notebook compiles each statement alone, which can give other instructions.
            units = [tree, *(ast.Module([statement], []) for statement in tree.body)]
            modules = [compile(unit, "", "exec", flags, dont_inherit=True) for unit in units]
    except (SyntaxError, ValueError):
        return set()
    return {code for module in modules for code in codes_in(module)}


def _is_compiled_from(code: CodeType, text: str) -> bool:
    """A file may have been edited since Python read it."""
    return code in _compiled(text, code.co_flags & _LAZY_ANNOTATIONS)


def _definitions(parent: ast.AST, owner: str | None) -> Iterator[tuple[Definition, str | None]]:
    """Each with the class that it is in."""
    for node in ast.iter_child_nodes(parent):
        if isinstance(node, Definition):
            yield node, owner
        yield from _definitions(node, node.name if isinstance(node, ast.ClassDef) else owner)


def _fits(node: Definition, code: CodeType) -> bool:
    if not isinstance(node, ast.Lambda):
        first_line = min(part.lineno for part in [node, *node.decorator_list])
        return (node.name, first_line) == (code.co_name, code.co_firstlineno)
    if (code.co_name, code.co_firstlineno) != ("<lambda>", node.lineno):
        return False
    body = node.body
    start, end = (body.lineno, body.col_offset), (body.end_lineno or 0, body.end_col_offset or 0)
    spans = [
        ((first_line or 0, first_column or 0), (last_line, last_column))
        for first_line, last_line, first_column, last_column in code.co_positions()
        if last_line and last_column
    ]
    return bool(spans) and all(start <= first and last <= end for first, last in spans)


def _bare(definition: Definition) -> Definition:
    node = copy.deepcopy(definition)
    node.args.defaults = []
    node.args.kw_defaults = [None] * len(node.args.kwonlyargs)
    for argument in ast.walk(node.args):
        if isinstance(argument, ast.arg):
            argument.annotation = None
    if not isinstance(node, ast.Lambda):
        node.decorator_list, node.returns = [], None
        vars(node)["type_params"] = []
    return node


def _enclosed(node: Definition, owner: str | None, code: CodeType) -> str:
    text = ast.unparse(node)
    names = [] if isinstance(node, ast.Lambda) else [node.name]
    # Only in its class does a method have `super()`, and the right private names.
    statement: ast.stmt = ast.parse(text).body[0]
    if owner:
        statement = ast.parse(f"class {owner}: pass").body[0]
        vars(statement)["body"] = ast.parse(text).body
        names = [owner]
    free = [name for name in code.co_freevars if name != "__class__"]
    scope = ast.parse(f"def _({', '.join(free)}): pass").body[0]
    vars(scope)["body"] = [*(ast.Global([name]) for name in names if name not in free), statement]
    return ast.unparse(scope).removeprefix("def _")
