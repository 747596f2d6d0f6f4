"""Joins the resolved parts into a spec."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from tmadsl.inputs.fleet import FrameFleet, Traffic, read_traffic, readings_of
from tmadsl.inputs.fleet.sources import Source
from tmadsl.inputs.log import Log
from tmadsl.ir import Diagnostic, Location, Period, Spec
from tmadsl.language.origin import Origin
from tmadsl.language.resolve.airspace import resolve_airspace, stand_in_airspace
from tmadsl.language.resolve.checks import check_period
from tmadsl.language.resolve.fleets import fleet_sources, gives_positions
from tmadsl.language.resolve.flights import Flights
from tmadsl.language.resolve.layers import Layers
from tmadsl.language.resolve.parts import (
    Part,
    RuleBook,
    options_with,
    period_parts,
    scenario_parts,
    warn_of_idle_rules,
)
from tmadsl.language.resolve.per_flight import check_burns, fitting_rules
from tmadsl.language.resolve.profiles import resolve_profiles
from tmadsl.language.resolve.program import SpecProgram
from tmadsl.language.resolve.rounding import note_rounding
from tmadsl.language.resolve.rules import RuleReader, airspace_names, rule_lines, within_limit
from tmadsl.language.resolve.runways import note_tight_turns
from tmadsl.language.resolve.scenarios import Scenarios
from tmadsl.language.resolve.separation import resolve_separation
from tmadsl.language.resolve.time_step import with_true_step
from tmadsl.language.resolve.vias import note_long_vias


def resolve_spec(program: SpecProgram, origin: Origin, log: Log) -> Spec | None:
    blocks, profiles = program.all("airspace"), resolve_profiles(program.all("profile"), log)
    layers, scenarios = Layers(program, origin.overrides, profiles, log), Scenarios(program, log)
    airspace = resolve_airspace(program, layers, log)
    separation = resolve_separation(program, origin.departure_frame is not None, log)
    errors, names = len(log.errors), airspace_names(blocks, airspace) if program.complete else {}
    fitting = partial(
        fitting_rules,
        per_flight=None if layers.may_lack("routes") else layers.per_flight,
        program=program,
        log=log,
    )
    every_rule = rule_lines(d for kind in ("rules", "period", "periods") for d in program.all(kind))
    lines = fitting(rule_lines(program.all("rules"))) if within_limit(every_rule, log) else []
    traffic = _traffic(program, origin, scenarios, log)
    fleet = Flights(program, layers, profiles, traffic, log)
    if traffic.has_landings and airspace and not log.failed:
        draft = RuleBook(RuleReader(names, Log()), lines, traffic.date, traffic.times)
        if len(rules := draft.common()) == len(lines):  # a faulty rule is reported below
            fleet.take_landings_back(airspace, options_with(layers.of_spec, rules))
    if blocks and not airspace and not gives_positions(traffic):
        fleet.join(stand_in_airspace(blocks), separation, scenarios)
    else:
        fleet.join(airspace, separation, scenarios)
    program.flights = fleet.all
    all_read = program.complete and len(log.errors) == errors and all(d.sound for d in program.all("fleet"))
    if every_rule and all_read:
        names["flight"] = [flight.id for flight in fleet.all]
    book = RuleBook(RuleReader(names, log), lines, fleet.traffic.date, fleet.times, fitting)
    if fleet.scenarios:
        parts = scenario_parts(
            fleet.scenarios, fleet.departures, layers, book, by_date=bool(scenarios.by_date)
        )
    else:
        parts = period_parts(fleet.timeline, fleet.all, fleet.departures, layers, book, log)
    _check(parts if fleet.laid else (), layers, log)
    if layers.value("minimize") == "fuel" and all_read and separation:
        check_burns([flight for period, _ in parts for flight in period.flights], log)
    if log.failed or not (airspace and separation):
        return None
    parts, default_step = with_true_step(parts, airspace, log)
    _check(parts, layers, log)
    if not fleet.times:
        log.note("the fleet has no flights, so only a tree is planned", program.all("fleet")[0].location)
    warn_of_idle_rules([period for period, _ in parts], book.reader, log)
    note_tight_turns(airspace, layers.longest_nm("final_approach"), layers.longest_nm("min_leg"), log)
    note_long_vias([period.options for period, _ in parts], airspace, log)
    note_rounding(parts, separation, log)
    options = options_with(layers.of_spec, parts[0][0].options.rules if fleet.scenarios else book.common())
    spec = Spec(
        airspace,
        separation,
        fleet.all,
        options if "time_step" in layers.of_spec else replace(options, time_step=default_step),
        tuple(_with_places(part, program) for part in parts),
        fleet.traffic.date,
        file=str(program.path),
        notes=_in_own_files(log.notes, program),
        sources=program.sources(),
        readings=readings_of(fleet.traffic),
        departures=fleet.departures,
    )
    return replace(spec, origin=replace(origin, result=spec))


def _traffic(program: SpecProgram, origin: Origin, scenarios: Scenarios, log: Log) -> Traffic:
    fleets, sources = program.required("fleet", log), list[Source]()
    sources += fleet_sources(fleets, log) if origin.frame is None else [FrameFleet(origin.frame, origin.date)]
    if origin.departure_frame is None:
        sources += fleet_sources(program.all("departures"), log)
    else:
        sources.append(
            FrameFleet(origin.departure_frame, origin.date, Location("<departures>", 0), departs=True)
        )
    return read_traffic(sources, log, scenarios=scenarios.declared and not scenarios.by_date)


def _check(parts: Iterable[Part], layers: Layers, log: Log) -> None:
    for period, settings in parts:
        check_period(period, settings, layers.doubtful, log)


def _with_places(part: Part, program: SpecProgram) -> Period:
    period, settings = part
    places = {
        name: at for name, setting in settings.items() if (at := program.in_own_files(setting.location))
    }
    return replace(period, option_places=places)


def _in_own_files(notes: Sequence[Diagnostic], program: SpecProgram) -> tuple[Diagnostic, ...]:
    return tuple(dict.fromkeys(replace(note, location=program.in_own_files(note.location)) for note in notes))
