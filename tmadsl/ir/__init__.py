"""The frozen records that every stage shares. Times are in seconds and lengths in NM."""

from tmadsl.ir.airspace import (
    Airspace,
    Area,
    Band,
    Edge,
    Entry,
    Fix,
    GeoFrame,
    LatLon,
    Leg,
    Node,
    Obstacle,
    Route,
    Runway,
)
from tmadsl.ir.budget import Budget
from tmadsl.ir.diagnostics import Diagnostic, Label, Location, SolverError, SpecError, TmaError
from tmadsl.ir.fleet import Departure, DistanceProfile, EdgeProfile, Flight, Profile, Separation
from tmadsl.ir.options import AUTO, Auto, Hold, OpenWindow, Options, Wind, Window
from tmadsl.ir.period import Period
from tmadsl.ir.plan import Closest, PeriodPlan, Plan, ScheduledDeparture, ScheduledFlight, Status
from tmadsl.ir.rule import Rule
from tmadsl.ir.spec import Problem, Spec

__all__ = [
    "AUTO",
    "Airspace",
    "Area",
    "Auto",
    "Band",
    "Budget",
    "Closest",
    "Departure",
    "Diagnostic",
    "DistanceProfile",
    "Edge",
    "EdgeProfile",
    "Entry",
    "Fix",
    "Flight",
    "GeoFrame",
    "Hold",
    "Label",
    "LatLon",
    "Leg",
    "Location",
    "Node",
    "Obstacle",
    "OpenWindow",
    "Options",
    "Period",
    "PeriodPlan",
    "Plan",
    "Problem",
    "Profile",
    "Route",
    "Rule",
    "Runway",
    "ScheduledDeparture",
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
