"""The columns of a fleet and of a list of departures, and the headers that files give them."""

from tmadsl.inputs.tables.headers import Vocabulary

COLUMNS = {
    "id": "The flight's name. One that recurs at another time becomes SAS6/2.",
    "entry": "The entry that the flight comes through.",
    "time": "Its planned time at the entry.",
    "date": "The date of its times, if they have none.",
    "wake": "Its row and column in the separation table.",
    "type": "Its ICAO aircraft type, which gives the wake category if `wake` does not.",
    "profile": "Its profile, if not the one in the options. On a network, also a choice: `jet or slow`.",
    "burn": "Its fuel for one more NM, in kg; by default from its `type` or ICAO wake category.",
    "earliest": "The earliest time at the entry, in place of the window.",
    "latest": "The latest time at the entry, in place of the window.",
    "early_cost": "The cost of a minute early; 1 by default.",
    "late_cost": "The cost of a minute late; 1 by default.",
    "lat": "With `lon`, picks the nearest entry.",
    "lon": "With `lat`, picks the nearest entry.",
    "position": "Latitude and longitude in one cell.",
    "origin": "In place of `entry`: the airport that it left, which picks the entry nearest in bearing.",
    "landing": "In place of `time`: its landing, from which its time on the shortest route is taken off.",
    "scenario": "The scenario that it flies in; with none it flies in all.",
}

DEPARTURE_COLUMNS = {
    "id": COLUMNS["id"],
    "runway": "The runway that it leaves from; not needed if there is only one.",
    "time": "Its planned time on the runway.",
    "earliest": "The earliest time on the runway, in place of `departure_window`.",
    "latest": "The latest time on the runway, in place of `departure_window`.",
} | {column: COLUMNS[column] for column in ("date", "wake", "type", "early_cost", "late_cost", "scenario")}

_USUAL_HEADERS = {
    "id": "callsign, flight id, acid, aircraft id, arcid, ident, flight, flight number, flight no, ectrl id",
    "entry": "entry point, entry fix, fix, iaf, waypoint",
    "time": "entry time, planned time, planned, time over, eto, eta, time utc, utc time, utc, datetime, "
    "timestamp, sta, arrival time, firstseen/lastseen",
    "date": "flight date, day",
    "wake": "wtc, wake category, wake cat, wake class, wake turbulence, wake turbulence category, recat",
    "type": "typecode, icao type, ac type, aircraft type, acft type, arctyp, aircraft",
    "earliest": "earliest time",
    "latest": "latest time",
    "lat": "latitude",
    "lon": "longitude, long, lng",
    "origin": "adep, origin airport, origin icao, origin iata, departure airport, estdepartureairport, "
    "orig, from",
    "landing": "landing time, aldt/eldt, touchdown",
}
_DEPARTURE_HEADERS = _USUAL_HEADERS | {
    "runway": "departure runway, dep runway, dep rwy, takeoff runway, rwy, runway id",
    "time": "takeoff time, takeoff, ttot/etot/atot, wheels off, planned time, planned, departure time, "
    "dep time, etd, atd, time utc, utc time, utc, datetime, timestamp, std, scheduled departure, "
    "sobt/eobt/tobt, firstseen",
    "date": "departure date, dep date, flight date, day",
}

ARRIVALS = Vocabulary("fleet", "flights", {column: _USUAL_HEADERS.get(column, "") for column in COLUMNS})
DEPARTURES = Vocabulary(
    "list of departures",
    "flights",
    {column: _DEPARTURE_HEADERS.get(column, "") for column in DEPARTURE_COLUMNS},
)


def vocabulary_of(departs: bool) -> Vocabulary:
    return DEPARTURES if departs else ARRIVALS
