"""The scheduler for a given tree."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from tmadsl.ir import Route
from tmadsl.search.control import Control
from tmadsl.search.landing.fixed_tree import FixedTree
from tmadsl.search.traffic import Traffic

if TYPE_CHECKING:
    from tmadsl.search.landing.profile_tree import ProfileTree


def on_tree(traffic: Traffic, routes: Sequence[Route], control: Control) -> "FixedTree | ProfileTree":
    if not traffic.chooses_profiles:
        return FixedTree(traffic, routes, control)
    from tmadsl.search.landing.profile_tree import ProfileTree

    return ProfileTree(traffic, routes, control)
