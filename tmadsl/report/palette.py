"""Colours that stay apart with any kind of colour blindness: Okabe and Ito's, then Paul Tol's muted ones."""

INK, MUTED, FAINT = "#1c2733", "#5f6b7a", "#c3cad3"
OBSTACLE, CARRIED, LEG = "#e4dfd6", "#8d97a3", "#98a3b0"
AREA, AREA_EDGE, ALERT = "#f6e3a1", "#a67c00", "#c1272d"

_ENTRY_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#332288", "#882255")


def entry_colour(index: int) -> str:
    return _ENTRY_COLOURS[index % len(_ENTRY_COLOURS)]
