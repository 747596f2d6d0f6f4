from tmadsl.rules.primitives import Primitives

FORM = "entry_error = DURATION"
MEANING = "Separation holds even if each flight enters this much early or late"


def lower(into: Primitives, seconds: float) -> None:
    into.margin_s = seconds
