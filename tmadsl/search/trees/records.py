"""The records in which the growth of a tree works. `growth` explains their words."""

from typing import NamedTuple

import numpy as np

from tmadsl.search.arrays import Lists
from tmadsl.search.jit import Flags, Floats, Ints, Longs, Records, record
from tmadsl.search.routes.route_graph import Stages
from tmadsl.search.trees.bound import Layout, Measure, Slots

COST, CHANGES = range(2)  # the measures
IN_TRAIL, PASSING, CLOSED_TIME, ON_EDGE, ON_SLOT = range(5)  # the kinds of conditions

LEVEL = record(
    strand=np.int64,
    next_move=np.int64,  # its untried moves run from here
    end_move=np.int64,
    merge=np.int64,  # the node at which its move merges, or -1
)
POSITION = record(  # of an entry, before a level's move
    stage=np.int32,
    slot=np.int32,
    moved=np.int32,  # the level at which it last moved, or -1
    rest=np.int32,
)
CONDITION = record(  # a fact, or one side of a bar
    kind=np.int32,
    entry=np.int32,
    stream=np.int32,  # among the entry's
    other_entry=np.int32,  # IN_TRAIL and PASSING: the two meet
    other_stream=np.int32,
    lead=np.int32,
    least_margin=np.int32,
    margin=np.float64,  # at the runway,
    margin_share=np.float64,  # and this much less for each step that the two have to go
    bit=np.int32,  # CLOSED_TIME
    slot=np.int32,  # ON_EDGE and ON_SLOT
    to_go_at_tail=np.int32,
    to_go_at_head=np.int32,
)


class NoGoods(NamedTuple):
    """Sets of conditions that no useful tree meets."""

    conditions: Records
    members: Lists


class Stack(NamedTuple):
    levels: Records
    at: Records  # [level, entry]: a `POSITION`
    excess: Floats  # [level, measure]: of all moves before the level
    conflicts: Longs  # [level]: its conflict set, as bits
    moves: Ints  # [move, entry]: the stages that it leads to
    move_excess: Floats  # [move, measure]
    owner: Ints  # by node, and then by edge: the level that took it, or -1
    since: Ints  # by condition: the level that made it true, or -1
    link: Ints  # by entry, while listing moves


class Plane(NamedTuple):
    places: Floats  # [node, x or y]
    crossed: Lists  # by edge
    merge_spacing: float


class Result(NamedTuple):
    slack: Floats  # by measure: the excess allowed; the cost's shrinks with each tree found
    tree: Ints  # [entry, depth]: the stages of the best tree, then -1
    found: Flags  # whether there is such a tree, and whether the cost's slack ruled any move out


class Tables(NamedTuple):
    slots: Slots
    layout: Layout
    stages: Stages
    detour_rates: Floats  # by entry: what a NM of `stages.detours` costs
    cost: Measure
    changes: Measure
