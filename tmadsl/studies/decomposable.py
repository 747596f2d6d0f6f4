"""Which methods can be solved in pieces. It loads no model, so that a bad choice is refused at once."""

from tmadsl.ir import SpecError


def check_decomposable(method: str, decompose: bool) -> None:
    if decompose and method != "m2":
        raise SpecError.of(f"only M2 can be decomposed, not {method}", hint="choose m2, or do not decompose")
