"""What the reader and the writer must agree on."""

from dataclasses import fields

from tmadsl.ir import Options

NEWEST_FORMAT = 3
FIGURES = (
    "objective",
    "bound",
    "own_best",
    "tree_length",
    "flown_distance",
    "deviation_cost",
    "extra_nm",
    "extra_fuel_kg",
    "extra_co2_kg",
    "least_margin_s",
)
# Plain numbers, written where they are set.
NUMBER_OPTIONS = tuple(
    field.name
    for field in fields(Options)
    if field.type in (float, float | None) and field.name not in ("min_turn_angle", "tree_weight")
)
