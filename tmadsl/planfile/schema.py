"""What the reader and the writer must agree on."""

from dataclasses import fields

from tmadsl.ir import Options

NEWEST_FORMAT = 2
FIGURES = (
    "objective",
    "bound",
    "own_best",
    "tree_length",
    "flown_distance",
    "deviation_cost",
    "least_margin_s",
)
_ALWAYS_WRITTEN = (
    "window",
    "max_edges",
    "min_turn_angle",
    "tree_weight",
    "time_step",
    "overtaking",
    "carry_over",
    "max_tree_changes",
    "wind",
)
# Plain numbers, written where they are set.
RULE_OPTIONS = tuple(f.name for f in fields(Options) if f.name not in (*_ALWAYS_WRITTEN, "rules"))
