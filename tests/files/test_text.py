import pytest

from altgraph import InputError, ReadOptions
from altgraph.files import read_json, read_text, read_toml

TEXT = "flight,city\nA,Zürich\nB,Málaga\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(saved, encoding, line_end):
    assert read_text(saved(TEXT.replace("\n", line_end).encode(encoding))) == TEXT


def test_a_guessed_code_page_is_reported_and_can_be_named(saved, caplog):
    text = "рейс,город\n1,Москва и Санкт-Петербург\n2,Новосибирск\n"
    assert read_text(saved(text.encode("cp1251"))) == text
    assert "--encoding" in caplog.text
    assert read_text(saved("Łódź".encode("cp852")), "cp852") == "Łódź"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" * 9, "not a text file"),
        (TEXT.encode("utf-16")[:-1], "cut short"),
        (TEXT.encode() + b"C,\xc3", "line 4 is not valid utf-8"),
    ],
)
def test_files_that_are_not_text(saved, content, cause):
    with pytest.raises(InputError, match=f"table.csv: .*{cause}"):
        read_text(saved(content))


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="folder"):
        read_text(tmp_path)


def test_toml_and_json(saved):
    assert read_toml(saved('a = "é"\r\n'.encode("utf-16"))) == {"a": "é"}
    assert read_json(saved('{"a": 1}'.encode("utf-8-sig"))) == {"a": 1}
    with pytest.raises(InputError, match=r"table.csv: .*line 2"):
        read_toml(saved("a = 1\nb = \n"))
    for text, cause in (('{\n"a": }', "line 2"), ("[NaN]", "NaN"), ("[" * 10**5, "deeply")):
        with pytest.raises(InputError, match=cause):
            read_json(saved(text))


@pytest.mark.parametrize("field", ["date_order", "bare_times", "decimal", "encoding"])
def test_options_are_validated(field):
    with pytest.raises(InputError, match="--" + field.replace("_", "-")):
        ReadOptions(**{field: "rot13"})
