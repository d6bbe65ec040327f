"""An algorithm's typed parameters, as its function's signature declares them."""

import inspect
import math
import typing
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from .errors import InputError

Value = bool | int | float | str


@dataclass(frozen=True)
class Range:
    """The values that a parameter may take, and that `tune` searches.

    Write it as in `rate: Annotated[float, Range(0.01, 1, log=True)] = 0.1`.
    """

    low: float
    high: float
    log: bool = False


def as_text(value: object) -> str:
    """A value as `--set` takes it."""
    plain = value.item() if hasattr(value, "item") else value
    if not isinstance(plain, Value):
        raise InputError(f"a parameter is a number, a text or a truth value, and not {value!r}")
    return str(plain).lower() if isinstance(plain, bool) else str(plain)


@dataclass(frozen=True)
class Parameter:
    name: str
    kind: type
    default: Value
    range: Range | None
    choices: tuple[Value, ...]
    # Otherwise its kind is only that of its default.
    is_annotated: bool

    def parse(self, text: str) -> Value:
        if self.choices:
            named = {as_text(it): it for it in self.choices}
            # R and Python write a truth value in their own ways.
            text = text.lower() if self.kind is bool else text
            if text not in named:
                raise InputError(f"`{self.name}` is one of {', '.join(named)}, and not {text}")
            return named[text]
        if self.kind is str:
            return text
        try:
            number: float = self.kind(text)
        except ValueError:
            number = math.nan
        if isinstance(number, float) and math.isnan(number):
            kind = "a whole number" if self.kind is int else "a number"
            raise InputError(f"`{self.name}` is {kind}, and not {text}")
        if self.range and not self.range.low <= number <= self.range.high:
            raise InputError(
                f"`{self.name}` is from {self.range.low} to {self.range.high}, and not {text}"
            )
        return number

    def space(self) -> dict[str, Any] | None:
        """Its entry in a tuning's space, if its values are bounded."""
        if self.choices:
            return {"choices": self.choices, "default": self.default}
        return self.within(self.range) if self.range else None

    def within(self, range: Range) -> dict[str, Any]:
        given = [range.low, range.high]
        if self.kind not in (int, float):
            raise InputError(f"`{self.name}` is no number, and takes choices in place of a Range")
        is_real = any(
            end % 1 or (isinstance(end, float) and not self.is_annotated) for end in given
        )
        if self.kind is int and is_real:
            raise InputError(
                f"`{self.name}` is a whole number, but its Range is from {range.low} to "
                f"{range.high}; annotate it as a float, or give the Range whole ends"
            )
        ends = [self.kind(end) for end in given]
        return {"range": ends, "log": range.log, "default": self.default}


def declared_by(function: Callable[..., object]) -> dict[str, Parameter]:
    """The arguments that follow the instance and the run."""
    arguments = list(inspect.signature(function).parameters.values())
    if len(arguments) < 2:
        raise InputError("an algorithm is a function of an instance and a run")
    scope = getattr(function, "__globals__", {})
    return {it.name: _declared(it, scope) for it in arguments[2:]}


def _declared(argument: inspect.Parameter, scope: dict[str, Any]) -> Parameter:
    name, default, hint = argument.name, argument.default, argument.annotation
    if default is argument.empty:
        raise InputError(f"the parameter `{name}` needs a default")
    if isinstance(hint, str):
        # Only this one, since the hints of the instance and the run need not resolve.
        holder = type("Holder", (), {"__annotations__": {name: hint}})
        hint = typing.get_type_hints(holder, scope, include_extras=True)[name]
    hint, *extras = typing.get_args(hint) if typing.get_origin(hint) is Annotated else [hint]
    choices = typing.get_args(hint) if typing.get_origin(hint) is Literal else ()
    kind = type(default) if choices or hint is argument.empty else hint
    if kind not in (bool, int, float, str):
        raise InputError(f"the parameter `{name}` must be a bool, int, float, str or Literal")
    bounds = next((it for it in extras if isinstance(it, Range)), None)
    choices = (False, True) if kind is bool else choices
    parameter = Parameter(name, kind, default, bounds, choices, hint is not argument.empty)
    parameter.parse(as_text(default))
    return parameter
