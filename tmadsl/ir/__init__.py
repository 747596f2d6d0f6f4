"""The frozen records that every stage shares. Times are in seconds and lengths in NM."""

from tmadsl.ir.airspace import (
    Airspace,
    Area,
    Edge,
    Entry,
    Fix,
    GeoFrame,
    LatLon,
    Node,
    Obstacle,
    Route,
    Runway,
)
from tmadsl.ir.budget import Budget
from tmadsl.ir.diagnostics import Diagnostic, Label, Location, SolverError, SpecError, TmaError
from tmadsl.ir.fleet import DistanceProfile, EdgeProfile, Flight, Profile, Separation
from tmadsl.ir.options import AUTO, Auto, Options, Wind, Window
from tmadsl.ir.plan import Closest, PeriodPlan, Plan, ScheduledFlight, Status
from tmadsl.ir.rule import Rule
from tmadsl.ir.spec import Period, Problem, Spec

__all__ = [
    "AUTO",
    "Airspace",
    "Area",
    "Auto",
    "Budget",
    "Closest",
    "Diagnostic",
    "DistanceProfile",
    "Edge",
    "EdgeProfile",
    "Entry",
    "Fix",
    "Flight",
    "GeoFrame",
    "Label",
    "LatLon",
    "Location",
    "Node",
    "Obstacle",
    "Options",
    "Period",
    "PeriodPlan",
    "Plan",
    "Problem",
    "Profile",
    "Route",
    "Rule",
    "Runway",
    "ScheduledFlight",
    "Separation",
    "SolverError",
    "Spec",
    "SpecError",
    "Status",
    "TmaError",
    "Wind",
    "Window",
]
