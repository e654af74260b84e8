from typing import Literal

import pytest
from pydantic import BaseModel, ConfigDict

from seismorisk import InputError
from seismorisk._files._toml import read_toml, validate


class Story(BaseModel):
    model_config = ConfigDict(extra="forbid")
    height: float


class Building(BaseModel):
    stories: list[Story] | None


def test_persian_digits_are_numbers_outside_strings(tmp_path):
    twelve = "\u06f1\u06f2"
    (path := tmp_path / "a.toml").write_text(f'n = {twelve}\r\nname = "{twelve}"', "utf-16")
    assert read_toml(path) == {"n": 12, "name": twelve}


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("x = 1,5", "decimal point"),
        ("x = .5", "both sides"),
        ("x = 50 ksi", "quotes"),
        ("x = True", "lower case"),
        (r'x = "C:\data"', "Windows path"),
    ],
)
def test_syntax_errors_give_line_and_cure(tmp_path, line, cure):
    (path := tmp_path / "a.toml").write_text(f"a = 1\n{line}\n")
    with pytest.raises(InputError, match=rf"a\.toml.*line 2.*{cure}"):
        read_toml(path)


def test_every_fault_is_listed_by_key_path():
    data = {"stories": [{"height": "tall"}, {"heigth": 3}]}
    with pytest.raises(InputError, match=r"b\.toml has 3 faults") as caught:
        validate(Building, data, "b.toml")
    assert "stories[1].height: should be a valid number" in str(caught.value)
    assert "stories[2].height: this is required" in str(caught.value)
    assert "stories[2].heigth: unknown key; did you mean 'height'?" in str(caught.value)


def test_a_choice_may_be_written_in_any_case():
    class Frame(BaseModel):
        name: str
        hinges: Literal["imk", "fiber"] | list[Literal["imk", "fiber"]]

    assert validate(Frame, {"name": "IMK", "hinges": "IMK"}, "a") == Frame(name="IMK", hinges="imk")
    assert validate(Frame, {"name": "", "hinges": ["Fiber", "IMK"]}, "a").hinges == ["fiber", "imk"]
    with pytest.raises(InputError, match="found 'IMKK'"):
        validate(Frame, {"name": "", "hinges": "IMKK"}, "a")
