"""Ordinary Python, which must work inside an algorithm as outside. The tests run this script."""

import abc
import collections
import concurrent.futures
import contextlib
import dataclasses
import enum
import fractions
import functools
import multiprocessing
import os.path
import random
import re
import sys
import typing
import xml.dom.minidom
from random import shuffle

import numpy as np

import matheur

T = typing.TypeVar("T")
Edge = collections.namedtuple("Edge", "tail head cost", defaults=[7])
ROW = [1, 2, 3]
TABLE = {"same": ROW, (1, 2): {3.5, float("inf")}, "long": {(i, i): i / 3 for i in range(200)}}
MATRIX = np.asfortranarray(np.arange(12.0).reshape(3, 4))
RECORDS = np.array([(1, 2.5)], dtype=[("id", "i4"), ("cost", "f8")])
COUNTS = collections.defaultdict(list, a=[np.int64(4), np.float32(0.5)])
PATTERN, THIRD, RNG = re.compile("a+"), fractions.Fraction(1, 3), np.random.default_rng(5)
list_length = len


class Move(enum.Enum):
    ADD, DROP = 1, 2

    def opposite(self):
        return Move.DROP if self is Move.ADD else Move.ADD


class Size(enum.IntEnum):
    SMALL = 3


class Point(typing.NamedTuple):
    x: int
    y: int = 2

    def norm(self):
        return abs(self.x) + abs(self.y)


class Job(typing.TypedDict):
    due: int


@dataclasses.dataclass(frozen=True, order=True, slots=True)
class Item:
    weight: int
    move: Move = Move.ADD


@dataclasses.dataclass
class Bag(typing.Generic[T]):
    limit: typing.ClassVar[int] = 9
    items: list[T] = dataclasses.field(default_factory=list)
    scale: dataclasses.InitVar[int] = 1

    def __post_init__(self, scale):
        self.total = scale * sum(item.weight for item in self.items)


class Base(abc.ABC):
    __secret = 5

    @abc.abstractmethod
    def sum(self): ...

    @property
    def secret(self):
        return self.__secret


class Derived(Base):
    def __init__(self):
        super().__init__()
        self.me = self

    def sum(self):
        return sum(ROW)

    @functools.cached_property
    def double(self):
        return 2 * self.secret

    @classmethod
    def make(cls):
        return cls()


Bag.limit = 11
DERIVED, KNOWN = Derived(), {Item(1), Item(2)}


def counted(function):
    calls = 0

    @functools.wraps(function)
    def wrapper(*arguments):
        nonlocal calls
        calls += 1
        return function(*arguments) + calls

    return wrapper


@counted
def square(x):
    return x * x


@functools.lru_cache(maxsize=100)
def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)


@functools.singledispatch
def kind(value):
    return 0


@kind.register
def _(value: str):
    return 1


@contextlib.contextmanager
def scope():
    yield 4


def weigh(item):
    return item.weight + len(ROW)


ADDERS = [lambda x, k=k: x + k for k in range(3)] + [lambda x: lambda y: x * y, lambda x: -x]


def in_children():
    found = []
    for method in ("fork", "spawn"):
        with multiprocessing.get_context(method).Pool(1) as pool:
            found += pool.map(weigh, [Item(4)])
    with concurrent.futures.ThreadPoolExecutor(1) as threads:
        return found + list(threads.map(weigh, [Item(5)]))


def everything(items):
    order = list(range(9))
    shuffle(order)
    with scope() as four:
        return [
            [Edge(1, 2), Point(-1).norm(), Move.ADD.opposite().name, Size.SMALL + 1, Job(due=1)],
            [TABLE["same"] is ROW, sorted(TABLE[1, 2]), TABLE["long"][7, 7], list_length(ROW)],
            [MATRIX.tolist(), MATRIX.flags.f_contiguous, RECORDS["cost"].tolist(), dict(COUNTS)],
            [PATTERN.findall("caab"), THIRD * 3, RNG.integers(1000), os.path.join("a", "b")],
            [
                items[0] in KNOWN,
                isinstance(items[0], Item),
                items[0].move is Move.ADD,
                sorted(items),
            ],
            [Bag(items, 2).total, Bag.limit, Bag().items, dataclasses.astuple(items[1])],
            [DERIVED.me is DERIVED, DERIVED.sum(), Derived.make().double, Derived.__name__],
            [square(3), square(3), square.__name__, fibonacci(80), kind("a"), kind(1), four],
            [ADDERS[1](1), ADDERS[2](1), ADDERS[3](2)(3), ADDERS[4](1), in_children()],
            [order, random.random(), np.random.random(), xml.dom.minidom.Document().nodeType],
        ]


class Text(matheur.Problem):
    name = "text"

    def check(self, instance, solution):
        return len(solution)


@matheur.algorithm
def describe(items, run):
    text = repr(everything(items))
    run.offer(len(text), text)


if __name__ == "__main__":
    items = [Item(2), Item(1, Move.DROP)]
    if sys.argv[1:]:
        matheur.compare({"items": items}, [describe], problem=Text, max_work=1, out=sys.argv[1])
    else:
        print(matheur.solve(items, describe, problem=Text, max_work=1, time_limit=60).solution)
        print(describe.debug(items, problem=Text()).incumbent)
