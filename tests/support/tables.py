"""Writing rows of cells in the ways that people save a table."""

import csv

import openpyxl

TRIALS = 150


def save(folder, rows, rng):
    """With a random separator, decimal mark, encoding, line ending and margin, or as a workbook."""
    margin = [""] * rng.choice([0, 0, 1])
    rows = [margin + list(row) for row in rows]
    if rng.random() < 0.1:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append([None if cell == "" else cell for cell in row])
        book.save(folder / "table.xlsx")
        return folder / "table.xlsx"
    separator, mark = rng.choice([",.", ",.", ";.", ";,", "\t.", "\t,"])
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16"])
    with (folder / "table.csv").open("w", encoding=encoding, newline="") as file:
        writer = csv.writer(file, delimiter=separator, lineterminator=rng.choice(["\n", "\r\n"]))
        for row in rows:
            writer.writerow(
                f"{c:.10g}".replace(".", mark) if isinstance(c, float) else c for c in row
            )
    return folder / "table.csv"


def shuffled_columns(rows, rng):
    order = rng.sample(range(len(rows[0])), len(rows[0]))
    return [[row[i] for i in order] for row in rows]
