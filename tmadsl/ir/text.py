"""How times and users' names are spelled in messages and tables."""


def clock(seconds: float, with_seconds: bool = False) -> str:
    """`05:03`, `05:03:30` where seconds matter, and `00:10+1d` on the next day."""
    days, rest = divmod(round(seconds), 86_400)
    text = f"{rest // 3600:02}:{rest // 60 % 60:02}"
    if with_seconds or rest % 60:
        text += f":{rest % 60:02}"
    return text + (f"{days:+}d" if days else "")


def duration(seconds: float) -> str:
    """Whole minutes as minutes, all else as seconds; the language reads either."""
    return f"{seconds / 60:.10g} min" if seconds % 60 == 0 else f"{seconds:.10g} s"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def printable(text: str) -> str:
    """Spells out control characters, so that a name cannot break a line or steer a terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
