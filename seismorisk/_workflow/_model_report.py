"""What a report says of a user's own model: how it was understood, and what may be wrong."""

from seismorisk._workflow._report_text import sentence
from seismorisk._workflow._study import Study
from seismorisk.engines._model_check import ModelCheck, check_from_data
from seismorisk.reporting._mode_plot import modes_figure
from seismorisk.reporting._page import Picture, Section, Table
from seismorisk.reporting._style import figure_as_image

_MOST_CASES = 4


def add_model_checks(study: Study, sections: list[Section]) -> None:
    """Warnings go in the first section, and each check in a section before the last."""
    several, cautions = len(study.cases) > 1, []
    for name, case in list(study.cases.items())[:_MOST_CASES]:
        if data := case.provenance()["model"].get("check"):
            check = check_from_data(data)
            cautions += [f"{name}: {text}" for text in check.warnings]
            sections.insert(-1, _section(f"Check of {name}" if several else "Model check", check))
    if outdated := study._campaign.outdated:
        cautions.insert(0, sentence(outdated[0].upper() + outdated[1:]))
    sections[0].cautions[:0] = cautions


def _section(title: str, check: ModelCheck) -> Section:
    modes = zip(check.periods, check.mass_ratios, check.damping_ratios, strict=True)
    floors = zip(check.floors, check.floor_masses, check.floor_loads, strict=True)
    tables = [
        Table(
            "Modes under gravity loads",
            ["Mode", "Period (s)", "Effective mass", "Damping"],
            [[str(n), f"{t:.4g}", f"{m:.1%}", f"{d:.2%}"] for n, (t, m, d) in enumerate(modes, 1)],
            folded=True,
        ),
        Table(
            "Floors from the base up, in the model's units",
            ["Node", "Mass", "Mass times g", "Gravity load"],
            [[str(n), f"{m:.4g}", f"{m * check.g:.4g}", f"{load:.4g}"] for n, m, load in floors],
            folded=True,
        ),
    ]
    image = figure_as_image(modes_figure(check))
    picture = Picture("The model and its first modes under gravity loads.", image, wide=True)
    return Section(title, text=[str(check)], tables=tables, pictures=[picture])
