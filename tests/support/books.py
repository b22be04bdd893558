"""Small books, and ways to put them in files and look inside those."""

import zipfile

import openpyxl


def small_book(**sheets):
    """Three projects, of which the best plan takes the first two for an NPV of 19."""
    return {
        "Projects": [
            ["Project", "Cost", "NPV"],
            ["Solar roof", 60, 10],
            ["Heat pump", 40, 9],
            ["Rail freight", 70, 12],
        ],
        "Criteria": [["Criterion"], ["NPV"]],
        "Budget": [["Period", "Budget"], ["2027", 100]],
        **sheets,
    }


def as_rows(table):
    if table and isinstance(table[0], dict):
        header = list(dict.fromkeys(key for record in table for key in record))
        return [header, *([record.get(key) for key in header] for record in table)]
    return table


def write_book(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in as_rows(table):
            sheet.append(row)
    book.save(path)
    return path


def edit(path, change):
    """Change a workbook as another program would, by loading and saving it."""
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)


def chosen(result):
    return [start.project for start in result.selected]


def starts(result):
    return [(start.project, start.period) for start in result.selected]


def rows_of(path, sheet):
    """The values of each row that is not blank, without its blank cells."""
    rows = openpyxl.load_workbook(path)[sheet].iter_rows(values_only=True)
    return [kept for row in rows if (kept := [v for v in row if v is not None])]


def row_starting(path, sheet, first):
    return next(row for row in rows_of(path, sheet) if row[0] == first)


def text_of(path, sheet):
    return "\n".join(" ".join(map(str, row)) for row in rows_of(path, sheet))


def sheet_names(path):
    return openpyxl.load_workbook(path).sheetnames


def parts(path):
    with zipfile.ZipFile(path) as file:
        assert len(set(file.namelist())) == len(file.namelist())
        return {name: file.read(name) for name in file.namelist()}


def write_parts(path, contents):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as file:
        for name, data in contents.items():
            file.writestr(name, data)


def timed_book(**sheets):
    """Three measures with yearly results. The best plan starts Boiler in 2027 and Solar in 2028."""
    return {
        "Projects": [
            ["Project", "Cost", "CO2", "Saving", "Lead time", "Lifetime", "Type"],
            ["Boiler", 100, 60, 30, 3, 10, "Heat"],
            ["Solar", 80, 20, 25, 0.5, 10, "Power"],
            ["Vans", 90, 10, 5, 0, 5, "Fleet"],
        ],
        "Criteria": [["Criterion", "Timing", "Unit"], ["CO2", "each period", "t"], ["NPV"]],
        "Budget": [["Period", "Budget"], [2027, 100], [2028, 90]],
        "Pathway": [["Period", "Business as usual", "Cap"], [2028, 200, 195], [2030, 200, 125]],
        "Settings": [["Setting", "Value"], ["Format version", 3], ["Discount rate", 0.1]],
        **sheets,
    }


def with_settings(book, **changed):
    """Underscores stand for spaces."""
    changed = {name.replace("_", " "): value for name, value in changed.items()}
    rows = book.get("Settings", [["Setting", "Value"]])
    kept = [row for row in rows if row[0] not in changed]
    return book | {"Settings": [*kept, *map(list, changed.items())]}


def with_cells(book, sheet, **cells):
    """A copy with these cells typed in, as in `B2=5`."""
    rows = [list(row) for row in book[sheet]]
    for address, value in cells.items():
        r, c = int(address[1:]) - 1, ord(address[0]) - ord("A")
        rows += [[] for _ in range(r + 1 - len(rows))]
        rows[r] += [None] * (c + 1 - len(rows[r]))
        rows[r][c] = value
    return book | {sheet: rows}
