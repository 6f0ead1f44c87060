import pytest

from tests.reading.files import write
from vrpi_geo.errors import InputError
from vrpi_geo.reading import limits
from vrpi_geo.reading.documents import read_json, read_toml
from vrpi_geo.reading.text import decode, read_text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_unicode_and_line_ends(encoding, end):
    assert decode(f"id,name{end}1,Türkoğlu{end}".encode(encoding), "f") == ("id,name\n1,Türkoğlu\n", ())


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1252", "São João, Peña, Müller, Dépôt, 27°30'"),
        ("cp1252", "École"),
        ("cp1254", "Türkoğlu, Kahramanmaraş, Şanlıurfa"),
        ("cp1250", "Łódź, Wrocław, Gdańsk"),
        ("mac_roman", "Dépôt, Léogâne, São"),
        ("cp850", "Dépôt, Léogâne, Müller"),
        ("cp1251", "Херсон, Николаев, Склад, Школа, Больница"),
        ("cp1256", "دمشق, حلب, مستودع, مدرسة, المخيم الشمالي"),
        ("cp932", "避難所, 仙台市立小学校, みなと公園, センター"),
    ],
)
def test_a_code_page_is_guessed_and_the_guess_reported(page, names):
    text = f"id,lat,lon,name\n1,2.5,3.5,{names}\n"
    read, (note,) = decode(text.encode(page), "f.csv")
    assert read == text
    assert "f.csv is not UTF-8" in note


def test_one_stray_byte_spoils_no_other_name():
    assert decode("Türkoğlu, Léogâne, ".encode() + "Peña".encode("cp1252"), "f")[0] == "Türkoğlu, Léogâne, Peña"


def test_a_stated_encoding_is_obeyed():
    assert decode("ж".encode("koi8-r"), "f", "koi8-r") == ("ж", ())
    with pytest.raises(InputError, match="not a known encoding"):
        decode(b"a", "f", "klingon")


def test_missing_folder_and_oversized(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "gone.csv")
    with pytest.raises(InputError, match="cannot be read"):
        read_text(tmp_path)
    monkeypatch.setattr(limits, "MAX_TEXT_BYTES", 10)
    with pytest.raises(InputError, match="11 bytes is over the limit of 10"):
        read_text(write(tmp_path, "big", "x" * 11))


def test_documents_from_windows(tmp_path):
    assert read_json(write(tmp_path, "a", '{"a":\r\n["é[", 1]}'.encode("utf-16"))) == {"a": ["é[", 1]}
    assert read_toml(write(tmp_path, "b", "a = 'x\\y'\r\nb = 2\r\n".encode("utf-8-sig"))) == {"a": "x\\y", "b": 2}


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_json, '{"cost": [[0, 1], [NaN, 0]]}', r"cost\[1\]\[0\] is NaN"),
        (read_json, '{"a": 1e999}', "a is infinite"),
        (read_json, '{"a": 1, "a": 2}', "'a' appears twice"),
        (read_json, '{"a": 1,\n "b" 2}', "line 2"),
        (read_json, '{"a": [1,', "incomplete"),
        (read_json, "1" * 5000, "digits"),
        (read_json, " ", "empty"),
        (read_json, "[" * 100_000, "nesting"),
        (read_toml, "a = " + "[" * 100_000, "nesting"),
        (read_toml, "a." * 100_000 + "b = 1", "nesting"),
        (read_toml, "[t]\na = nan", "t.a is NaN"),
        (read_toml, 'a = 1\nb = "C:\\data\\x.csv"', "line 2.*single quotes"),
        (read_toml, "a = “x”", "straight quotes"),
        (read_toml, "a = 0,5", "decimal point"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_documents(tmp_path, read, text, message):
    with pytest.raises(InputError, match=message):
        read(write(tmp_path, "bad", text))
