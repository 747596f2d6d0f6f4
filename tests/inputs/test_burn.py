import pytest

from tests.support.fleets import load_file, noted, only_error


def burns(spec):
    return [flight.burn for flight in spec.flights]


def listed(header, *cells):
    return f"id;entry;time;{header}\n" + "".join(
        f"F{n};HMR;05:{n:02};{cell}\n" for n, cell in enumerate(cells)
    )


def test_burn_follows_the_type(tmp_path):
    spec = load_file(tmp_path, listed("type", "A388", "B77W", "B738", "BCS3", "E190", "CRJ9", "AT76", "C172"))
    assert burns(spec) == [21.3, 21.3, 8.8, 8.8, 5, 5, 5, 5]


def test_the_column_beats_the_type_and_the_type_the_wake(tmp_path):
    spec = load_file(tmp_path, listed("wake;type;Burn (kg/NM)", "H;B77W;17,5", "H;B752;", "H;ZZZZ;", "L;;"))
    assert burns(spec) == [17.5, 8.8, 21.3, 5]


def test_a_category_that_is_not_icaos_gives_no_burn(tmp_path):
    rules = 'include "std:jet"\nseparation in s {\nleader F G H\nF 60 60 60\nG 60 60 60\nH 60 60 60\n}'
    assert burns(load_file(tmp_path, listed("wake;type", "H;", "F;A320"), rules=rules)) == [None, 8.8]


def test_a_burn_in_another_unit_is_not_taken_in_silence(tmp_path):
    spec = load_file(tmp_path, listed("wake;burn (kg/min)", "M;35"))
    assert (burns(spec), len(noted(spec, "is ignored, as `burn`"))) == ([8.8], 1)
    assert noted(load_file(tmp_path, listed("wake;burn", "M;2400")), "no aircraft burns 2400")


@pytest.mark.parametrize("cell", ["0", "-1", "high"])
def test_a_bad_burn_is_an_error(tmp_path, cell):
    assert "burn" in only_error(load_file, tmp_path, listed("wake;burn", f"M;{cell}")).message
