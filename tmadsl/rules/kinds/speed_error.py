from tmadsl.rules.primitives import Primitives

FORM = "speed_error = PERCENT"
MEANING = "Separation holds even if each flight's time since its entry is off by this share"


def lower(into: Primitives, share: float) -> None:
    into.margin_share = share
