"""A made-up record that takes the place of a missing one, so that a script can go on reading."""

import math
from dataclasses import dataclass
from pathlib import Path

LAYOUTS = ("one column", "PEER", "two columns", "commas")
_RECORD_SUFFIXES = {"", ".txt", ".dat", ".csv", ".at2", ".acc", ".th", ".g3", ".ath", ".eq", ".gm"}


def may_be_record(path: Path) -> bool:
    return path.suffix.lower() in _RECORD_SUFFIXES or path.suffix[1:].isdigit()


@dataclass(frozen=True)
class StandIn:
    paths: frozenset[Path]
    """The missing files. Others of their kind in the same folders are covered too."""
    layout: str
    variant: int = 0
    """Two variants differ in every value and in length, to show what depends on the file."""

    def covers(self, path: Path) -> bool:
        kinds = {(missing.parent, missing.suffix) for missing in self.paths if missing.suffix}
        return path in self.paths or (path.parent, path.suffix) in kinds

    def text(self) -> str:
        count, step = 200 + 50 * self.variant, 0.02 / (1 + self.variant)
        peak = 0.1 + 0.07 * self.variant
        values = [f"{peak * math.sin(0.3 * (k + 1)):.6E}" for k in range(count)]
        if self.layout == "one column":
            lines = values
        elif self.layout == "PEER":
            lines = [
                "A made-up record",
                "No earthquake, 1/1/2000, no station, 0",
                "ACCELERATION TIME SERIES IN UNITS OF G",
                f"NPTS= {count}, DT= {step:.4f} SEC",
                *("  ".join(values[k : k + 5]) for k in range(0, count, 5)),
            ]
        else:
            separator = "," if self.layout == "commas" else " "
            lines = [f"{k * step:.4f}{separator}{value}" for k, value in enumerate(values)]
        return "\n".join(lines) + "\n"


def layouts_for(path: Path) -> list[str]:
    """The likeliest layout first."""
    first = {".at2": "PEER", ".csv": "commas"}.get(path.suffix.lower(), LAYOUTS[0])
    return sorted(LAYOUTS, key=lambda layout: layout != first)
