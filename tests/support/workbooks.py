"""Small workbooks in every format. Cells are given as {(row, column): value}, from 0."""

import struct
import zipfile
from itertools import groupby

import openpyxl
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

ERROR = "#N/A"


def cells_of(rows):
    return {(r, c): cell for r, row in enumerate(rows) for c, cell in enumerate(row)}


def write_xlsx(path, cells, merged=(), from_1904=False):
    book = openpyxl.Workbook()
    book.active.title = "Demand"
    if from_1904:
        book.epoch = CALENDAR_MAC_1904
    for (row, column), value in cells.items():
        book.active.cell(row + 1, column + 1, value)
    for top, left, bottom, right in merged:
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(path)


def write_xls(path, cells, merged=(), from_1904=False):
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    sheet = book.add_sheet("Demand", cell_overwrite_ok=True)
    for top, left, bottom, right in merged:
        sheet.merge(top, bottom, left, right)
    for (row, column), value in cells.items():
        if value == ERROR:
            sheet.row(row).set_cell_error(column, 0x2A)
        else:
            sheet.write(row, column, value)
    book.save(str(path))


def write_ods(path, cells, merged=(), from_1904=False):
    spans = {(t, c): (b - t + 1, r - c + 1) for t, c, b, r in merged}
    body, next_row = "", 0
    for row, places in groupby(sorted(cells), lambda place: place[0]):
        if row > next_row:
            body += f'<table:table-row table:number-rows-repeated="{row - next_row}">'
            body += "<table:table-cell/></table:table-row>"
        body, next_row, next_column = body + "<table:table-row>", row + 1, 0
        for _, column in places:
            if column > next_column:
                body += (
                    f'<table:table-cell table:number-columns-repeated="{column - next_column}"/>'
                )
            body += _ods_cell(cells[row, column], *spans.get((row, column), (1, 1)))
            next_column = column + 1
        body += "</table:table-row>"
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    day = "1904-01-01" if from_1904 else "1899-12-30"
    content = (
        f"<office:document-content {names}><office:body><office:spreadsheet>"
        f'<table:calculation-settings><table:null-date table:date-value="{day}"/>'
        f'</table:calculation-settings><table:table table:name="Demand">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    write_zip(path, {"mimetype": kind, "META-INF/manifest.xml": "<m/>", "content.xml": content})


def _ods_cell(value, down, across):
    if value == ERROR:
        kind = 'table:formula="of:=NA()" office:value-type="string" office:string-value=""'
    elif isinstance(value, str):
        kind = 'office:value-type="string"'
    else:
        kind = f'office:value-type="float" office:value="{value}"'
    span = f'table:number-rows-spanned="{down}" table:number-columns-spanned="{across}"'
    return f"<table:table-cell {kind} {span}><text:p>{value}</text:p></table:table-cell>"


def write_xlsb(path, cells, merged=(), from_1904=False):
    book = _record(131) + _record(153, struct.pack("<II", from_1904, 0) + _wide("")) + _record(143)
    book += _record(156, struct.pack("<II", 0, 1) + _wide("rId1") + _wide("Demand"))
    book += _record(144) + _record(157, bytes(26)) + _record(132)
    extent = struct.pack("<4I", 0, max(r for r, _ in cells), 0, max(c for _, c in cells))
    sheet = _record(129) + _record(148, extent) + _record(145)
    for row, places in groupby(sorted(cells), lambda place: place[0]):
        sheet += _record(0, struct.pack("<I", row) + bytes(13))
        for _, column in places:
            value, start = cells[row, column], struct.pack("<II", column, 0)
            if value == ERROR:
                sheet += _record(3, start + b"\x2a")
            elif isinstance(value, str):
                sheet += _record(6, start + _wide(value))
            else:
                sheet += _record(5, start + struct.pack("<d", value))
    sheet += _record(146)
    for top, left, bottom, right in merged:
        sheet += _record(176, struct.pack("<4I", top, bottom, left, right))
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    links = '<Relationships><Relationship Id="rId1" Type="{}/{}" Target="{}"/></Relationships>'
    parts = {
        "_rels/.rels": links.format(kind, "officeDocument", "xl/workbook.bin"),
        "xl/workbook.bin": book,
        "xl/_rels/workbook.bin.rels": links.format(kind, "worksheet", "worksheets/sheet1.bin"),
        "xl/worksheets/sheet1.bin": sheet + _record(130),
    }
    write_zip(path, parts)


def _record(kind, body=b""):
    head = [kind] if kind < 128 else [kind & 127 | 128, kind >> 7]
    return bytes([*head, len(body)]) + body


def _wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def write_zip(path, parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


WRITERS = {"xlsx": write_xlsx, "xls": write_xls, "ods": write_ods, "xlsb": write_xlsb}
