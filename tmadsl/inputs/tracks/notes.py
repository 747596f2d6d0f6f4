"""What the user should hear about the flights that were left out, and about doubtful arrivals."""

from collections.abc import Sequence

from tmadsl.inputs.airports.lookup import NEWER_DATA, doubts
from tmadsl.inputs.tracks.landings import Landing
from tmadsl.inputs.tracks.left_out import LeftOut, Reason
from tmadsl.ir import Diagnostic
from tmadsl.ir.text import counted
from tmadsl.ir.units import METRES_PER_NM

_CUT_SHORT_NM = 1.5
_NOTED_GAP_S = 120.0
_BESIDE_NM, _BESIDE_WIDENING = 0.08, 0.02  # parallel runways lie at least 0.11 NM apart


def some(ids: Sequence[str], most: int = 4) -> str:
    return ", ".join(ids[:most]) + (", ..." if ids[most:] else "")


def on_left_out(flights: Sequence[LeftOut], ring_nm: float) -> list[Diagnostic]:
    return [
        note
        for reason in Reason
        for note in _note(
            [each.id for each in flights if each.reason is reason],
            f"left out, {str(reason.value[0]).format(ring=ring_nm)}",
            reason.value[1],
        )
    ]


def on_landings(landings: Sequence[Landing], longest_gaps_s: Sequence[float]) -> list[Diagnostic]:
    """What is estimated, or was decided by a rule."""
    notes = doubts(dict.fromkeys(each.threshold for each in landings))
    beside = [each for each in landings if _is_beside(each)]
    for threshold in dict.fromkeys(each.threshold for each in beside):
        there = [each for each in beside if each.threshold == threshold]
        metres = round(METRES_PER_NM * sum(each.aside_nm for each in there) / len(there), -1)
        what = (
            f"filed under runway {threshold.name}, but last seen about {metres:.0f} m beside its centre line"
        )
        notes += _note([each.id for each in there], what, f"is there a new parallel runway? ({NEWER_DATA})")
    ids = {
        f"last seen over {_CUT_SHORT_NM} NM out on final, so the landing time is an estimate": [
            each.id for each in landings if each.short_nm > _CUT_SHORT_NM
        ],
        f"unseen for over {_NOTED_GAP_S / 60:g} min, and taken to have flown straight meanwhile": [
            each.id for each, gap in zip(landings, longest_gaps_s, strict=True) if gap > _NOTED_GAP_S
        ],
        "seen under several callsigns, and listed under the commonest": [
            each.id for each in landings if each.is_renamed
        ],
        "picked out of positions that jump to and fro, as with a shared address or feeds out of step": [
            each.id for each in landings if each.is_untangled
        ],
    }
    return notes + [note for what, flights in ids.items() for note in _note(flights, what)]


def _is_beside(landing: Landing) -> bool:
    usual = _BESIDE_NM + _BESIDE_WIDENING * landing.short_nm
    return landing.aside_nm > usual and not landing.threshold.is_estimated


def _note(ids: Sequence[str], what: str, hint: str = "") -> list[Diagnostic]:
    message = f"{counted(len(ids), 'flight')} {what}: {some(ids)}"
    return [Diagnostic(message, hint=hint, severity="note")] if ids else []
