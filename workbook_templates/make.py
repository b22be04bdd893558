"""Write the workbooks in this folder: python workbook_templates/make.py"""

from pathlib import Path

from xlportfolio.excel.macro_template import macro_workbook
from xlportfolio.workbook.create import blank_sheets, example_sheets, workbook_file
from xlportfolio.workbook.layouts import EXAMPLES, LAYOUTS

FOLDER = Path(__file__).parent


def workbooks() -> dict[str, bytes]:
    examples = {f"{name}.xlsx": workbook_file(example_sheets(name)) for name in EXAMPLES}
    blanks = {
        "blank.xlsx": workbook_file(blank_sheets()),
        "blank.xlsm": macro_workbook(blank_sheets()),
        **{
            f"blank-{name}.xlsx": workbook_file(blank_sheets((), LAYOUTS[name]))
            for name in ("suppliers", "network")
        },
    }
    return blanks | examples


if __name__ == "__main__":
    for name, data in workbooks().items():
        (FOLDER / name).write_bytes(data)
