"""Writes workbooks with openpyxl, and with XlsxWriter, which saves formulas' values."""

import pathlib
from typing import Any

import openpyxl
import xlsxwriter

HERE = pathlib.Path(__file__).parent / "workbooks"
HEADER = ["X (µm)", "Y (µm)", "z_um", "Power (mW)", "label"]
ROWS = [[1.5, -20, 3, 6, "é, 1"], [40, "5", -0.25, 0.5, 7]]


def book(name: str, sheets: dict[str, list[list[Any]]]) -> None:
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
        if title == "hidden":
            sheet.sheet_state = "hidden"
    workbook.save(HERE / f"{name}.xlsx")


def formatted() -> None:
    """A table away from the corner, with a row of units, a formula and a total."""
    with xlsxwriter.Workbook(HERE / "formatted.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        sheet.merge_range("B1:F1", "Mouse 7")
        sheet.write_row("B3", ["X", "Y", "z", "power", "name"])
        sheet.write_row("B4", ["µm", "µm", "µm", "mW"])
        sheet.write_row("B5", ROWS[0], workbook.add_format({"num_format": "0"}))
        sheet.write_row("B7", ROWS[1])
        sheet.write_formula("B7", "=20*2", None, 40)
        sheet.set_row(6, options={"hidden": True})
        sheet.write_row("E8", [6.5, "Total"])
        sheet.write("H9", "a remark beside the table")


HERE.mkdir(exist_ok=True)
book("plain", {"notes": [["none"]], "cells": [HEADER, *ROWS], "hidden": [HEADER]})
book("two", {"Day 1": [HEADER, ROWS[0]], "Day 2": [HEADER, ROWS[1]]})
book("unworked", {"cells": [["x_px", "y_px"], [1, 2], ["=1+1", 3]]})
formatted()
