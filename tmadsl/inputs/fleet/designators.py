"""The ICAO designator of an aircraft type, however timetables and flight plans spell it."""

import re

from tmadsl.inputs.fleet.aircraft import icao_categories

# IATA's codes for common airliners, model-labelled. One for a family stands for its commonest member.
_IATA = """
100=F100 220=BCS3 221=BCS1 223=BCS3 290=E290 295=E295 310=A310 313=A310 318=A318 319=A319 31N=A19N 320=A320
321=A321 32A=A320 32B=A321 32N=A20N 32Q=A21N 32S=A320 330=A333 332=A332 333=A333 338=A338 339=A339 33F=A332
33X=A332 340=A343 342=A342 343=A343 345=A345 346=A346 350=A359 351=A35K 359=A359 380=A388 388=A388 717=B712
732=B732 733=B733 734=B734 735=B735 736=B736 737=B737 738=B738 739=B739 73C=B733 73E=B735 73G=B737 73H=B738
73J=B739 73W=B737 744=B744 747=B744 748=B748 74F=B744 74H=B748 74N=B748 74Y=B744 752=B752 753=B753 757=B752
75F=B752 75T=B753 75W=B752 762=B762 763=B763 764=B764 767=B763 76F=B763 76W=B763 76Y=B763 772=B772 773=B773
777=B772 779=B779 77F=B77L 77L=B77L 77W=B77W 77X=B77L 781=B78X 787=B788 788=B788 789=B789 7M7=B37M 7M8=B38M
7M9=B39M 7MJ=B3XM AB6=A306 ABY=A306 AR1=RJ1H AR8=RJ85 AT4=AT43 AT5=AT45 AT7=AT72 BEH=B190 CR1=CRJ1 CR2=CRJ2
CR7=CRJ7 CR9=CRJ9 CRK=CRJX CS1=BCS1 CS3=BCS3 DH1=DH8A DH2=DH8B DH3=DH8C DH4=DH8D E70=E170 E75=E75L E7W=E75L
E90=E190 E95=E195 EM2=E120 ER3=E135 ER4=E145 M11=MD11 M1F=MD11 M80=MD82 M82=MD82 M83=MD83 M88=MD88 M90=MD90
S20=SB20 SF3=SF34 SU9=SU95
"""
_BY_IATA = dict(pair.split("=") for pair in _IATA.split())

# Models as their makers name them, with spaces and dashes taken out. The first pattern that fits counts.
_MODELS = [
    (re.compile(pattern), designator)
    for pattern, designator in (
        (r"A?3(19|20|21)(?:\d{3})?(?:NEO|N[XY]?|X?LR)", r"A\1N"),
        (r"A?3(18|19|20|21)(?:\d{3})?(?:CEO)?", r"A3\1"),
        (r"A?220100", "BCS1"),
        (r"A?220300", "BCS3"),
        (r"A?35010\d\d", "A35K"),
        (r"A?300(?:B4)?6\d\d\w*", "A306"),
        (r"A?3([3458])0(\d)\d\d[A-Z]*", r"A3\1\2"),
        (r"A?3(30|40|50|80)", r"3\1"),
        (r"B?737(?:MAX)?10", "B3XM"),
        (r"B?737(?:MAX([789])(?:200)?|([789])(?:MAX)?)", r"B3\1\2M"),
        (r"B?78710", "B78X"),
        (r"B?7773\w\wER", "B77W"),
        (r"B?777(?:2\w\w(?:LR|F)|F)", "B77L"),
        (r"B?7([1-8])7(\d)(?:\w\w)?[A-Z]*", r"B7\1\2"),
        (r"B?7([14-8])7", r"7\g<1>7"),
        (r"(?:E|ERJ|EMB)?19([05])E2", r"E29\1"),
        (r"(?:E|ERJ|EMB)?175[A-Z]*", "E75L"),
        (r"(?:E|ERJ|EMB)?(135|145|170|190|195)(?:[LAS]R|STD)?", r"E\1"),
        (r"CRJ1000", "CRJX"),
        (r"CRJ([1279])00[A-Z]*", r"CRJ\1"),
        (r"ATR([47])2([56])00", r"AT\1\2"),
        (r"ATR72(?:2\d\d)?", "AT72"),
        (r"ATR42(?:3\d\d)?", "AT43"),
        (r"(?:DHC8|DASH8)?Q400|(?:DHC8|DASH8)40\dQ?", "DH8D"),
        (r"MD(11|8\d|90)F?", r"MD\1"),
    )
]
_MAKERS = re.compile(r"\b(?:AIRBUS(?: INDUSTRIE)?|BOEING|EMBRAER|BOMBARDIER|DE HAVILLAND|DREAMLINER)\b")
_REMARK = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_IN_FLIGHT_PLAN = re.compile(r"(?:(?:\d{1,2}|[A-Z])/)?(\w{2,4})(?:/[A-Z](?:-.*)?)?")  # H/B744/L, A320/M-SDFG
_FILED_WAKE = re.compile(r"([HJ])/\w{2,4}(?:/[A-Z])?|[^/]+(?:/\w{2,4})?/ ?([JHML])(?:-.*)?")
_LONGEST = 80


def filed_wake(text: str) -> str | None:
    """The H of `ZZZZ/H` or `H/B744/L`. The text is in capitals."""
    found = _FILED_WAKE.fullmatch(text[:_LONGEST])
    return found[1] or found[2] if found else None


def designator(text: str) -> str:
    """The text itself, if it is a designator or spells none. It is in capitals."""
    known = icao_categories()
    if text in known or len(text) > _LONGEST:
        return text
    bare = _REMARK.sub(lambda remark: remark[1] if remark[1] in ("ER", "LR") else "", text).strip()
    filed = _IN_FLIGHT_PLAN.fullmatch(bare)
    model = re.sub(r"[\W_]", "", _MAKERS.sub("", bare))
    named = (found.expand(code) for pattern, code in _MODELS if (found := pattern.fullmatch(model)))
    remarks = [remark.strip() for remark in _REMARK.findall(text)]
    for code in (
        *(each for each in remarks if len(each) == 4),
        filed[1] if filed else "",
        next(named, model),
    ):
        if (code := code if code in known else _BY_IATA.get(code, "")) in known and code:
            return code
    return text
