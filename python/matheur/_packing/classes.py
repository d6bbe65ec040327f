"""Taking a class apart. What Python itself generated is left out, since that differs by version."""

import dataclasses
import enum
import inspect
import types
from collections.abc import Callable
from typing import Any

from . import rebuild

Call = tuple[Callable[..., Any], tuple[Any, ...]]

_GENERATORS = ("abc", "collections", "dataclasses", "enum", "reprlib", "typing")
_PLUMBING = {
    *("__dict__", "__weakref__", "__module__", "__doc__", "__slots__", "__slotnames__"),
    *("__firstlineno__", "__static_attributes__", "_abc_impl", "__abstractmethods__"),
    *("__annotations__", "__annotations_cache__", "__annotate_func__", "__annotate__"),
    *("__orig_bases__", "__parameters__", "__type_params__", "__classdictcell__"),
    *("_is_protocol", "__protocol_attrs__", "__non_callable_proto_members__"),
    *("__dataclass_fields__", "__dataclass_params__", "_fields", "_field_defaults"),
}
_FIELD_OPTIONS = ("default", "default_factory", "init", "repr", "hash", "compare", "kw_only")


def _is_named_tuple(kind: type) -> bool:
    return kind.__bases__[0] is tuple and "_fields" in vars(kind)


def _is_dataclass(kind: type) -> bool:
    return "__dataclass_fields__" in vars(kind)


def skeleton(kind: Any) -> Call:
    """The call that makes it without its members, which may refer to it."""
    names = kind.__module__, kind.__qualname__
    if _is_named_tuple(kind):
        return rebuild.named_tuple, (*names, kind._fields, tuple(kind._field_defaults.values()))
    body: dict[str, Any] = {}
    if isinstance(kind, enum.EnumType):
        body = {name: member.value for name, member in dict[str, Any](kind.__members__).items()}
    elif "__slots__" in vars(kind) and not _is_dataclass(kind):
        body = {"__slots__": kind.__slots__}
    bases = vars(kind).get("__orig_bases__", kind.__bases__)
    return rebuild.new_class, (*names, bases, type(kind), body)


def completion(kind: Any) -> list[Call]:
    """The calls that give the skeleton its members."""
    members = own_members(kind)
    if _is_dataclass(kind):
        options = ("init", "repr", "eq", "order", "unsafe_hash", "frozen")
        chosen = {name: getattr(kind.__dataclass_params__, name) for name in options}
        return [(rebuild.dataclass, (kind, members, _own_fields(kind), chosen))]
    calls: list[Call] = [(rebuild.members, (kind, members))]
    for member in kind if isinstance(kind, enum.EnumType) else list[Any]():
        own = {name: value for name, value in vars(member).items() if not name.endswith("_")}
        calls += [(rebuild.set_slots, (member, own))] if own else []
    return calls


def own_members(kind: Any) -> dict[str, Any]:
    def is_own(name: str, member: object) -> bool:
        if isinstance(kind, enum.EnumType):
            is_method = inspect.isfunction(getattr(member, "__func__", member))
            if name in kind.__members__ or "__new" in name or name.endswith("_") and not is_method:
                return False
        if _is_named_tuple(kind) and name in (*kind._fields, "__new__"):
            return False
        return name not in _PLUMBING and not _is_generated(member)

    return {name: member for name, member in vars(kind).items() if is_own(name, member)}


def _is_generated(member: object) -> bool:
    inner = getattr(member, "__func__", member)
    if not isinstance(inner, types.FunctionType):
        return isinstance(inner, types.MemberDescriptorType | types.GetSetDescriptorType)
    # A decorator of the standard library wraps the user's own code.
    core = inspect.unwrap(inner)
    return isinstance(core, types.FunctionType) and (
        core.__globals__.get("__name__") in _GENERATORS
        or core.__code__.co_qualname.startswith("__create_fn__")
    )


def _own_fields(kind: Any) -> dict[str, dict[str, Any]]:
    bases = [getattr(base, "__dataclass_fields__", {}) for base in kind.__bases__]
    inherited = [field for fields in bases for field in fields.values()]
    own = {}
    for name, field in kind.__dataclass_fields__.items():
        role = field._field_type.name
        if field not in inherited and role != "_FIELD_CLASSVAR":
            options = {option: getattr(field, option) for option in _FIELD_OPTIONS}
            own[name] = {key: it for key, it in options.items() if it is not dataclasses.MISSING}
            own[name]["type"] = dataclasses.InitVar if role == "_FIELD_INITVAR" else object
            own[name]["metadata"] = dict(field.metadata)
    return own
