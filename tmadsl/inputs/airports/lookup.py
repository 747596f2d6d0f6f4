"""An airport with its runways, by its code or its place."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

import polars as pl

from tmadsl.inputs.airports import data
from tmadsl.inputs.airports.codes import position_of, record_of
from tmadsl.inputs.airports.nearby import records_near
from tmadsl.inputs.airports.runways import Threshold, designator, thresholds_at
from tmadsl.ir import Diagnostic, LatLon, SpecError

NEIGHBOURHOOD_NM = 15.0
NEWER_DATA = f"the data are of {data.DATE}; --runway-data names a newer runways.csv"
_SUGGESTED = 5
_BY_HAND = "run `tmadsl new DIR`, and write the runway's coordinates into the spec"


@dataclass(frozen=True)
class Airport:
    code: str
    name: str
    position: LatLon
    elevation_ft: float | None
    thresholds: tuple[Threshold, ...]

    def named(self, names: Iterable[str]) -> list[Threshold]:
        known = {threshold.name: threshold for threshold in self.thresholds}
        wanted = dict.fromkeys(designator(part) for name in names for part in name.split(","))
        for name in wanted:
            if name not in known:
                close = " or ".join(other for other in sorted(known) if other[:2] == name[:2])
                hint = (f"did you mean {close}? " if close else "") + f"It has {', '.join(sorted(known))}"
                hint += f" ({NEWER_DATA})"
                raise SpecError.of(f'{self.code} has no runway "{name}"', hint=hint)
        return [known[name] for name in wanted]

    @property
    def longest(self) -> Threshold:
        """Of those whose place is known, if any is."""
        return min(
            self.thresholds, key=lambda each: (each.is_estimated, -round(each.length_nm, 2), each.name)
        )


def doubts(thresholds: Iterable[Threshold]) -> list[Diagnostic]:
    return [
        Diagnostic(
            f"the data on runway {each.name} are {'incomplete' if each.is_estimated else 'doubtful'}: "
            f"{each.doubt}",
            hint=NEWER_DATA,
            severity="note",
        )
        for each in thresholds
        if each.doubt
    ]


def find_airport(code: str, runway_data: Path | None = None) -> Airport:
    """By ICAO or IATA code. `runway_data` is a file like OurAirports' runways.csv, to use in its place."""
    wanted = code.strip().upper()
    if record := record_of(wanted):
        if (airport := _airport(record, runway_data)).thresholds:
            return airport
        message = f"the data have no open runway for {airport.code}, {airport.name}"
        raise SpecError.of(message, hint=f"{NEWER_DATA}. Or {_BY_HAND}")
    if position_of(wanted):
        raise SpecError.of(f'the data, which are of {data.DATE}, lack the airport "{code}"', hint=_BY_HAND)
    close = "; ".join(_suggestions(wanted))
    hint = f"did you mean {close}?" if close else "give an ICAO or IATA code, such as LFPG or CDG."
    raise SpecError.of(f'unknown airport "{code}"', hint=f"{hint} The data are of {data.DATE}")


def airports_near(position: LatLon) -> list[Airport]:
    """Those with a runway."""
    near = (_airport(record) for record in records_near(position, NEIGHBOURHOOD_NM))
    return [airport for airport in near if airport.thresholds]


def large_airports() -> dict[str, list[str]]:
    """The codes of those with a runway, by continent."""
    large = data.airports().filter(pl.col("type") == data.SIZES[0]).iter_rows(named=True)
    found: dict[str, list[str]] = {}
    for record in large:
        if _airport(record).thresholds:
            found.setdefault(record["continent"], []).append(record["code"])
    return found


def _airport(record: data.Record, runway_data: Path | None = None) -> Airport:
    position, code = data.position(record), record["code"] or ""
    if runway_data:
        from tmadsl.inputs.airports.runway_file import runways_in

        runways: Iterable[data.Record] = runways_in(runway_data, record)
    else:
        runways = data.runways().filter(pl.col("airport_ident") == record["ident"]).iter_rows(named=True)
    elevation = data.number(record["elevation_ft"])
    return Airport(code, record["name"] or code, position, elevation, thresholds_at(position, runways))


def _suggestions(wanted: str) -> Sequence[str]:
    """Airports with that word in their name or town, or else with a code like it."""
    served = data.airports().filter(pl.col("type").is_in(data.SIZES[:2]))
    words = pl.concat_str(
        "name", "municipality", "keywords", separator=" ", ignore_nulls=True
    ).str.to_uppercase()
    found = served.filter(words.str.contains(wanted, literal=True) & (len(wanted) > 3))
    if found.is_empty():
        codes = served["iata_code" if len(wanted) == 3 else "code"]
        close = get_close_matches(wanted[:10], codes.drop_nulls().to_list(), n=200, cutoff=0.65)
        close.sort(key=lambda code: sorted(code) != sorted(wanted))  # swapped letters first
        found = pl.concat([served.clear(), *(served.filter(codes == code) for code in close)])
        found = found.sort("type", maintain_order=True)
    return [f"{code} ({name})" for code, name in found.select("code", "name").head(_SUGGESTED).iter_rows()]
