"""A sheet of an Excel workbook, as the delimited text that it shows."""

import csv
import io
import re
import zipfile
from typing import Any

import python_calamine as calamine

from orograph.errors import InputError, listed, quoted
from orograph.io.stores.archives import ZIP, File, Unpacked, opened, require_room

_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)([0-9]+)""")
_BYTES_PER_CELL = 32  # calamine holds every cell between the first and the last.
_LEAST_ROUNDED = 1e15  # A spreadsheet keeps 15 digits.


def sheet_as_text(file: File, choice: str | None) -> tuple[Unpacked, str]:
    """Return the chosen sheet, or the only one, as a CSV file in UTF-8, and the sheet's name."""
    try:
        if file.read(4) == ZIP:
            _require_safe_to_open(file)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(file.read()))
        names = [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.typ == calamine.SheetTypeEnum.WorkSheet
        ]
        name = _chosen(file, [n for n in names if book.get_sheet_by_name(n).height], choice)
        rows = _rows(book.get_sheet_by_name(name))
    except (calamine.CalamineError, zipfile.BadZipFile) as error:
        raise InputError(
            f"{file} is a damaged or locked workbook ({str(error)[:100]}). Save the sheet as CSV."
        ) from None
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_shown(cell) for cell in row] for row in rows)
    return Unpacked.of(file, text.getvalue().encode()), name


def _rows(sheet: calamine.CalamineSheet) -> list[list[Any]]:
    """Return a sheet's cells. One that is merged over several rows stands in each of them."""
    rows: list[list[Any]] = sheet.to_python()
    top, left = sheet.start or (0, 0)
    for (first, column), (last, _) in sheet.merged_cell_ranges or ():
        if first >= top and 0 <= column - left < sheet.width:
            for row in rows[first - top + 1 : last - top + 1]:
                row[column - left] = rows[first - top][column - left]
    return rows


def _require_safe_to_open(file: File) -> None:
    """Stop the run if a workbook would take undue memory to open, or declares an XML entity."""
    with zipfile.ZipFile(opened(file)) as archive:
        require_room(str(file), sum(info.file_size for info in archive.infolist()), file.size())
        for name in archive.namelist():
            content = Unpacked(str(file), name, lambda n=name: archive.open(n), file.size()).read()  # type: ignore[misc]
            if b"<!ENTITY" in content:
                raise InputError(f"{file} declares an XML entity. Save the sheet as CSV.")
            last_row, columns = 0, {b"A"}
            for cell in _CELL.finditer(content):
                columns.add(cell[1])
                last_row = max(last_row, int(cell[2][:12]))
            if last_row * max(map(_place, columns)) * _BYTES_PER_CELL > (1 << 28) + 8 * len(
                content
            ):
                raise InputError(
                    f"{file} has a cell far outside its table. Remove it, or save the sheet as CSV."
                )


def _place(letters: bytes) -> int:
    """Return a column's number from its letters: 1 for A, and 27 for AA."""
    return sum((letter - ord("@")) * 26**n for n, letter in enumerate(letters[:9].upper()[::-1]))


def _chosen(file: File, names: list[str], choice: str | None) -> str:
    """Return the sheet that `choice` names, or by default the only one or NodeXL's Edges."""
    if choice is None and {"Edges", "Vertices"} <= set(names):  # NodeXL's template.
        return "Edges"
    found = [name for name in names if choice is None or name.casefold() == choice.casefold()]
    if len(found) == 1:
        return found[0]
    if not names:
        raise InputError(f"{file} is empty. Check the export that wrote it.")
    fault = "several sheets" if choice is None else f"no sheet {quoted(choice)}, but"
    raise InputError(
        f"{file} has {fault}: {listed(names, 5)}. Name one after a #, as in "
        f"{quoted(f'{file.name}#{names[0]}')}."
    )


def _shown(cell: Any) -> Any:
    """Return a cell as a spreadsheet shows it: 7.0 as 7, and from 1e15 on with an exponent."""
    if isinstance(cell, bool) or not isinstance(cell, int | float):
        return cell
    if abs(cell) >= _LEAST_ROUNDED:
        return f"{cell:.14E}"
    return int(cell) if cell % 1 == 0 else cell
