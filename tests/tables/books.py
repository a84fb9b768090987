"""Write workbooks with libraries other than the one that reads them."""

import io

import openpyxl
import xlwt
from odf import opendocument, table, text


def xlsx(sheets, merges=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for top, bottom, left, *right in merges:
        sheet.merge_cells(None, top + 1, left + 1, bottom + 1, max([left, *right]) + 1)
    return saved(book)


def xls(sheets, merges=()):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                sheet.write(r, c, value)
    for top, bottom, column in merges:
        sheet.write_merge(top, bottom, column, column, rows[top][column])
    return saved(book)


def ods(sheets, merges=()):
    book = opendocument.OpenDocumentSpreadsheet()
    spans = {(top, column): bottom - top + 1 for top, bottom, column in merges}
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for r, row in enumerate(rows):
            sheet.addElement(line := table.TableRow())
            for c, value in enumerate(row):
                options = {"numberrowsspanned": spans[r, c]} if (r, c) in spans else {}
                if isinstance(value, str):
                    cell = table.TableCell(valuetype="string", **options)
                    cell.addElement(text.P(text=value))
                elif value is None:
                    cell = table.TableCell()
                else:
                    cell = table.TableCell(valuetype="float", value=value, **options)
                line.addElement(cell)
    return saved(book)


def saved(book):
    book.save(output := io.BytesIO())
    return output.getvalue()
