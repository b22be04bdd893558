"""The Python functions. Each takes a workbook, or tables, or a workbook with tables replaced."""
