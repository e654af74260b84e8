"""The MODEL argument with the options for a script, which every command that takes one shares."""

import ast
import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any, TypeVar

import typer

import seismorisk as sr
from seismorisk.errors import InputError

_T = TypeVar("_T")


def _text(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help)


def _load(
    model: Annotated[
        str,
        typer.Argument(
            metavar="MODEL",
            help="A named model, a TOML file, a script (.py or .tcl), or file.py:function.",
        ),
    ],
    floors: Annotated[
        str | None,
        _text("TAG,TAG", "A script's floor nodes, from the base up; by default inferred."),
    ] = None,
    length_unit: Annotated[
        str | None, _text("UNIT", "A script's unit: m, cm, mm, in or ft; by default inferred.")
    ] = None,
    direction: Annotated[
        int | None, _text("N", "The freedom in which a script is shaken; by default its own.")
    ] = None,
    story_heights: Annotated[
        str | None, _text("H,H", "For a script of a stick model, in its unit of length.")
    ] = None,
    script_timeout: Annotated[
        float | None, _text("S", "How long a script's own code may run; 60 s by default.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="NAME=VALUE",
            help="Set a script's variable or a model's parameter; repeat it for more.",
        ),
    ] = None,
) -> Any:
    for_script: dict[str, Any] = {
        "floors": _listed("--floors", floors, int),
        "length_unit": length_unit,
        "direction": direction,
        "story_heights": _listed("--story-heights", story_heights, float),
        "timeout": script_timeout,
    }
    given = {name: value for name, value in for_script.items() if value is not None}
    loaded = sr.load_script(model, **given) if given else model
    return sr.load_model(loaded, **dict(map(_setting, settings or [])))


def takes_model(command: Callable[..., None]) -> Callable[..., None]:
    """The command's first argument, `model`, then comes to it loaded."""
    argument, *options = inspect.signature(_load).parameters.values()
    own = list(inspect.signature(command).parameters.values())[1:]

    @functools.wraps(command)
    def run(**values: Any) -> None:
        loading = {parameter.name: values.pop(parameter.name) for parameter in (argument, *options)}
        command(_load(**loading), **values)

    parameters = [argument, *own, *options]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _listed(option: str, text: str | None, kind: Callable[[str], _T]) -> list[_T] | None:
    try:
        return None if text is None else [kind(word) for word in text.replace(",", " ").split()]
    except ValueError:
        raise InputError(f"cannot read {option} {text}; write it like 1,101,201") from None


def _setting(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not name or not equals:
        raise InputError(f"cannot read --set {text}; write it like --set Fy=55.0")
    try:
        return name.strip(), ast.literal_eval(value.strip())
    except (ValueError, SyntaxError):
        return name.strip(), value
