"""Writes a CSV file's rows, already loaded, with XlsxWriter. Prints the figures as JSON."""
import json
import os
import sys
import time

import polars as pl
import xlsxwriter

table = pl.read_csv(sys.argv[1], try_parse_dates=True)
rows = table.rows()
# Like LiQuer, it streams, and keeps text as text.
options = {"constant_memory": True, "strings_to_urls": False, "strings_to_formulas": False, "default_date_format": "yyyy-mm-dd hh:mm:ss"}

start = time.perf_counter()
with open("written.xlsx", "wb") as file:
    with xlsxwriter.Workbook(file, options) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, table.columns)
        for index, row in enumerate(rows, 1):
            sheet.write_row(index, 0, row)
    file.flush()
    os.fsync(file.fileno())
print(json.dumps({"xlsx": {"ms": 1000 * (time.perf_counter() - start)}}))
os.remove("written.xlsx")
