"""Builds small files, and shortens what is read from them."""

import io
import struct
import zipfile
from xml.sax.saxutils import escape

import xlsxwriter

from grants.sheets import Options, read


def read_text(text, **options):
    return read(text.encode(), "table.csv", Options(**options))


def pairs(reading):
    assert [str(problem) for problem in reading.problems] == []
    return [
        (p.student, p.topic, p.rank, None if p.value is None else str(p.value))
        for p in reading.pairs
    ]


def only_problem(reading):
    [problem] = reading.problems
    return str(problem)


def remarks(reading):
    return "\n".join(map(str, reading.remarks))


def xlsx(edit=None, **sheets):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
        if edit:
            edit(sheet)
    return out.getvalue()


def ods(rows, more=""):
    def cell(content):
        if isinstance(content, str):
            text = f"<text:p>{escape(content)}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{content}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Pairs">{body}{more}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return out.getvalue()


def repacked(data, old, new):
    """A workbook with some of its XML replaced, as another program would have written it."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(out, "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, archive.read(name).replace(old, new))
    return out.getvalue()


def declaring_size(data, size):
    """An archive whose directory gives this unpacked size for its first member."""
    at = data.index(b"PK\x01\x02") + 24
    return data[:at] + struct.pack("<I", size) + data[at + 4 :]
