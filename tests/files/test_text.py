import pytest

from seismorisk import InputError
from seismorisk._files._text import MAX_BYTES, MAX_LINES, read_text

TEXT = "Düzce, m/s²\n\n0.01 0.25\n"
PERSIAN = "شتاب منجيل\n0.25\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_endings_give_the_same_text(tmp_path, encoding, ending):
    (path := tmp_path / "a").write_bytes(TEXT.replace("\n", ending).encode(encoding))
    assert read_text(path) == TEXT


def test_persian_code_page_and_dos_padding(tmp_path):
    (path := tmp_path / "a").write_bytes(PERSIAN.encode("cp1256") + b"\x1a\x1a\x00")
    assert read_text(path) == PERSIAN


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "binary"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0\1", r"\.xls.*save it as \.xlsx"),
        (b"\1" * 304 + b"\6\0\0\0" + b"\1" * 132 + b"-12345  ", "SAC"),
        (b"000001D ANMO 00BHZIU\x07\xd0\0\1", "miniSEED"),
        (TEXT.encode("utf-16")[:-1], "cut short"),
        (b"\n" * (MAX_LINES + 1), "limit"),
    ],
    ids=["binary", "xls", "sac", "seed", "cut", "long"],
)
def test_unusable_content(tmp_path, content, cause):
    (path := tmp_path / "a.txt").write_bytes(content)
    with pytest.raises(InputError, match=rf"a\.txt.*{cause}"):
        read_text(path)


def test_unusable_paths(tmp_path):
    with (tmp_path / "big").open("wb") as stream:
        stream.truncate(MAX_BYTES + 1)
    causes = {"": "folder", "absent": "no such file", "big": "50 MB", "x" * 999: "cannot be read"}
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            read_text(tmp_path / name)
