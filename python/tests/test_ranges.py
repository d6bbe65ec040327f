"""Which values a tuning tries for a function's parameter."""

from pathlib import Path
from typing import Annotated, Any

import pytest

import matheur
from matheur.parameters import declared_by


def test_a_float_with_whole_ends_and_a_whole_default_is_tuned_as_a_real() -> None:
    def search(instance: Any, run: Any, rate: Annotated[float, matheur.Range(0, 1)] = 1) -> None:
        pass

    space = declared_by(search)["rate"].space()
    assert space is not None
    assert [repr(end) for end in space["range"]] == ["0.0", "1.0"]


@pytest.mark.parametrize("ends", [(0.0, 1.0), (0.5, 2.5)])
def test_a_real_range_is_not_cut_to_the_kind_of_a_whole_default(
    ends: tuple[float, float], tmp_path: Path
) -> None:
    @matheur.algorithm
    def search(instance: Any, run: Any, rate=1) -> None:  # type: ignore[no-untyped-def]
        pass

    with pytest.raises(matheur.InputError, match="annotate it as a float"):
        matheur.tune(search, "hj/20-3-25-?", space={"rate": matheur.Range(*ends)}, out=tmp_path)
