import codecs

import pytest

from tmadsl.files.decode import decode, read_text
from tmadsl.ir import SpecError

TEXT = "entry Söder at 58°48'N\nentry Åre\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "latin-1"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_every_way_of_saving_reads_the_same(encoding, newline):
    assert decode(TEXT.replace("\n", newline).encode(encoding), "f").text == TEXT


def test_a_guessed_code_page_is_told():
    assert decode(TEXT.encode("cp1252"), "f").guess == "cp1252"
    assert decode(TEXT.encode(), "f").guess is None


def test_words_in_another_script_are_not_read_as_western():
    text = "рейс,точка входа,примечание\nSU1,HMR,прибыл по расписанию из Москвы\n"
    assert decode(text.encode("cp1251"), "f").text == text


def test_a_stray_byte_does_not_spoil_the_utf8_around_it():
    assert decode("Söder Åre ".encode() + "Noël".encode("cp1252"), "f").text == "Söder Åre Noël"


def test_a_stated_encoding_is_used_unless_the_file_marks_its_own():
    assert decode("Łódź".encode("cp1250"), "f", "cp1250").text == "Łódź"
    assert decode("Łódź".encode("utf-8-sig"), "f", "cp1250").text == "Łódź"


def test_a_bad_byte_in_marked_text_names_its_line():
    with pytest.raises(SpecError, match="f:2:1: this line is not valid utf-8"):
        decode(codecs.BOM_UTF8 + b"one\ntwo \xff\n", "f")


def test_binary_missing_and_oversized_files_are_refused(tmp_path):
    (tmp_path / "a").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
    for name, limit, cause in [
        ("a", 99, "not a text file"),
        ("a", 5, "limit of 5"),
        ("b", 99, "cannot read"),
    ]:
        with pytest.raises(SpecError, match=cause):
            read_text(tmp_path / name, limit)
