"""Rounds seconds to multiples of a time step."""

import math

SLACK = 1e-9  # in steps, so that a decimal's last bit does not decide


def nearest(seconds: float, step: int) -> int:
    return step * math.floor(seconds / step + 0.5 + SLACK)


def up(seconds: float, step: int) -> int:
    return step * math.ceil(seconds / step - SLACK)


def down(seconds: float, step: int) -> int:
    return -up(-seconds, step)
