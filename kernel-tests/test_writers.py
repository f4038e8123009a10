"""Every format that we write is read by two strict readers that are not ours."""
import csv
import datetime as dt
import json
import math
import pathlib
import subprocess
import tempfile
import unittest
import zipfile
from decimal import Decimal
from html.parser import HTMLParser
from zoneinfo import ZoneInfo

import mistune
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet
from bs4 import BeautifulSoup
from python_calamine import CalamineWorkbook

ROOT = pathlib.Path(__file__).parent.parent
PRAGUE = ZoneInfo("Europe/Prague")
NOON = dt.datetime(2024, 1, 31, 12, 0, 1)
TEXTS = [
    "a,b\tc;d", 'say "hi"', "two\nlines", "cr\r\nlf", " padded ", "=1+1", "007", "NA", "é😀日本", "<b>&amp;</b>",
    "a|b\\|c\\", "*x* _y_ `z` [a](b) ~~s~~", "#first", "'", "a\u2028\u00a0b",
]  # fmt: skip
FORMATS = ["csv", "tsv", "json", "jsonl", "parquet", "arrow", "xlsx", "html", "md"]

# For each column: its Arrow type, two values, and their texts. A gap goes between them.
COLUMNS = {
    "row": (pa.int8(), [1, 3], ["1", "3"]),
    "id": (pa.int64(), [2**60 + 1, -5], ["1152921504606846977", "-5"]),
    "unsigned": (pa.uint64(), [2**64 - 1, 123456789012345], ["18446744073709551615", "123456789012345"]),
    "float": (pa.float64(), [0.1 + 0.2, -math.inf], ["0.30000000000000004", "-inf"]),
    "price": (pa.decimal128(20, 2), [Decimal("-0.10"), Decimal("12345678901234567.89")], ["-0.10", "12345678901234567.89"]),
    "rate": (pa.decimal128(38, 18), [Decimal("1.5"), Decimal(0)], ["1.500000000000000000", "0.000000000000000000"]),
    "share": (pa.decimal128(3, 3), [Decimal("0.125"), Decimal("-0.500")], [".125", "-.500"]),
    "flag": (pa.bool_(), [True, False], ["true", "false"]),
    "day": (pa.date32(), [dt.date(2024, 2, 29), dt.date(1899, 12, 31)], ["2024-02-29", "1899-12-31"]),
    "until": (pa.date32(), [dt.date(9999, 12, 31), dt.date(1900, 3, 1)], ["9999-12-31", "1900-03-01"]),
    "at": (pa.timestamp("us"), [NOON.replace(microsecond=250000), NOON.replace(microsecond=1)], ["2024-01-31 12:00:01.25", "2024-01-31 12:00:01.000001"]),
    "zoned": (pa.timestamp("us", "Europe/Prague"), [NOON.replace(tzinfo=PRAGUE), NOON.replace(month=7, tzinfo=PRAGUE)], ["2024-01-31 11:00:01Z", "2024-07-31 10:00:01Z"]),
    "clock": (pa.time64("us"), [dt.time(9, 5, 0, 250000), dt.time(23, 59, 59, 999999)], ["09:05:00.25", "23:59:59.999999"]),
    "took": (pa.duration("us"), [dt.timedelta(hours=36, seconds=1.5), dt.timedelta(microseconds=-1)], ["129601500000", "-1"]),
    "tags": (pa.list_(pa.int64()), [[1, None], []], ["[1,null]", "[]"]),
    "place": (pa.struct({"city": pa.string()}), [{"city": "Oslo"}, {"city": None}], ['{"city":"Oslo"}', '{"city":null}']),
    "bytes": (pa.binary(), [b"\x00\xff", b"a"], ["\\x00\\xFF", "a"]),
}  # fmt: skip
TYPED = pa.table({name: pa.array([a, 2 if name == "row" else None, b], kind) for name, (kind, (a, b), _) in COLUMNS.items()})
TYPED_TEXTS = {name: [a, "2" if name == "row" else None, b] for name, (_, _, (a, b)) in COLUMNS.items()}
# Each text is also a column's name.
AWKWARD = {name: [*TEXTS[at:], *TEXTS[:at]] for at, name in enumerate(TEXTS)}
# These types come only from text, and keep their spelling.
SPELT = {
    "seen": ["2024-01-31T12:00:00+05:30", None, "2024-01-31T01:00:00-08:00"],
    "start": ["9:05 PM", "12:00 AM", None],
    "lap": ["1 day, 2:00:00", "0:00:01.5", "-0:30:00"],
}
TABLES = {"typed": TYPED_TEXTS, "awkward": AWKWARD, "spelt": SPELT, "empty": {name: [] for name in COLUMNS}}

SAVE_ALL = """
const lq = require(process.argv[1]);
(async () => {
  const queries = { typed: 'from in.parquet', awkward: 'from texts.parquet', spelt: 'from in.csv', empty: 'from in.parquet | head 0' };
  for (const [name, query] of Object.entries(queries))
    for (const format of process.argv.slice(2)) await lq.save((await lq.evaluate(query)).get(), `${name}.${format}`);
  await lq.save((await lq.evaluate("sql SELECT INTERVAL '26 hours' AS took")).get(), 'interval.parquet');
})();
"""


def by_column(rows):
    names, *body = rows
    return {name: [None if row[at] == "" else row[at] for row in body] for at, name in enumerate(names)}


def by_key(records, names):
    return {name: [record[name] for record in records] for name in names}


def strict_json(text):
    def refuse(word):
        raise ValueError(f"{word} is not JSON")

    return json.loads(text, parse_constant=refuse, parse_float=Decimal)


def plain(frame):
    """A pandas table's columns as lists, with None for every kind of gap."""
    return {name: [None if value is pd.NA or value != value else value for value in frame[name]] for name in frame}


class Cells(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.rows, self.is_open = [], False
        self.feed(markup)

    def handle_starttag(self, tag, attrs):
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append("")
            self.is_open = True
        elif self.is_open:
            self.rows[-1][-1] += "\n" if tag == "br" else f"(a real {tag})"

    def handle_endtag(self, tag):
        self.is_open = self.is_open and tag not in ("td", "th")

    def handle_data(self, data):
        if self.is_open:
            self.rows[-1][-1] += data


class Writers(unittest.TestCase):
    maxDiff = None

    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.folder = pathlib.Path(scratch.name)
        pa.parquet.write_table(TYPED, cls.folder / "in.parquet")
        pa.parquet.write_table(pa.table(AWKWARD), cls.folder / "texts.parquet")
        pd.DataFrame(SPELT).to_csv(cls.folder / "in.csv", index=False)
        subprocess.run(["node", "-e", SAVE_ALL, ROOT, *FORMATS], cwd=cls.folder, check=True, timeout=120)

    def check(self, extension, readers, shown=None, **differing):
        """Each reader must give each table's names, in order, and its texts or the `differing` values.

        `shown` gives what a format that is only for display makes of a text.
        """
        for table, texts in TABLES.items():
            expected = {**texts, **differing.get(table, {})}
            if shown:
                expected = {shown(name): [text and shown(text) for text in column] for name, column in expected.items()}
            for reader in readers:
                with self.subTest(file=f"{table}.{extension}", reader=reader.__name__):
                    found = reader(self.folder / f"{table}.{extension}")
                    self.assertEqual(list(found), list(expected))
                    self.assertEqual({name: found[name] for name in found if found[name] != expected[name]}, {})

    def test_csv_and_tsv(self):
        separator = {".csv": ",", ".tsv": "\t"}

        def python(path):
            with path.open(newline="", encoding="utf-8") as file:
                return by_column(list(csv.reader(file, delimiter=separator[path.suffix], strict=True)))

        def arrow(path):
            parse = pa.csv.ParseOptions(delimiter=separator[path.suffix], newlines_in_values=True)
            convert = pa.csv.ConvertOptions(column_types=dict.fromkeys(TABLES[path.stem], pa.string()), null_values=[""], strings_can_be_null=True)
            return pa.csv.read_csv(path, parse_options=parse, convert_options=convert).to_pydict()

        for extension in ("csv", "tsv"):
            self.check(extension, [python, arrow])

    def json_values(self):
        values = TYPED.select(["row", "id", "unsigned", "price", "rate", "share", "flag", "tags", "place"]).to_pydict()
        return {**values, "float": [Decimal("0.30000000000000004"), None, "-INF"], "took": [129601500000, None, -1]}

    def test_json(self):
        def python(path):
            document = strict_json(path.read_text("utf-8"))
            return by_key(document["data"], [field["name"] for field in document["schema"]["fields"]])

        def pandas(path):
            return plain(pd.read_json(path, orient="table", precise_float=True))

        # As numbers, pandas would round these.
        long = {name: TYPED_TEXTS[name] for name in ("id", "unsigned")}
        self.check("json", [python], typed={**self.json_values(), **long})
        values = TYPED.drop_columns(["until", "clock", "bytes"]).to_pydict()
        values["day"] = [day and pd.Timestamp(day) for day in values["day"]]
        values["price"] = [-0.1, None, 12345678901234567.89]
        self.check("json", [pandas], typed=values)
        types = pd.read_json(self.folder / "typed.json", orient="table").dtypes.astype(str)
        self.assertEqual(list(types[["row", "id", "flag", "zoned"]]), ["int64", "Int64", "boolean", "datetime64[ns, Europe/Prague]"])

    def test_json_lines(self):
        def python(path):
            return by_key([strict_json(line) for line in path.read_bytes().splitlines()], TABLES[path.stem])

        def polars(path):
            schema = dict.fromkeys(TABLES[path.stem], pl.String)
            if path.stem == "typed":
                schema.update({**pl.from_arrow(TYPED.select(["row", "id", "unsigned", "flag", "tags", "place"])).schema, "price": pl.Float64, "rate": pl.Float64, "share": pl.Float64, "took": pl.Int64})
            return pl.read_ndjson(path, schema=schema).to_dict(as_series=False)

        self.check("jsonl", [python], typed=self.json_values())
        floats = {"float": ["0.30000000000000004", None, "-INF"], "price": [-0.1, None, 12345678901234567.89]}
        self.check("jsonl", [polars], typed={**self.json_values(), **floats})

    def test_parquet(self):
        def arrow(path):
            table = pa.parquet.read_table(path)
            table.validate(full=True)
            return table.to_pydict()

        def polars(path):
            return pl.read_parquet(path).to_dict(as_series=False)

        self.check("parquet", [arrow, polars], typed={**TYPED.to_pydict(), "took": [129601500000, None, -1]})
        for reader in (arrow, polars):
            self.assertEqual(reader(self.folder / "interval.parquet"), {"took": ["26:00:00"]})

    def test_arrow(self):
        def arrow(path):
            table = pa.ipc.open_file(path.read_bytes()).read_all()
            table.validate(full=True)
            return table.to_pydict()

        def polars(path):
            return pl.read_ipc(path.read_bytes()).to_dict(as_series=False)

        self.check("arrow", [arrow, polars], typed=TYPED.drop_columns(["tags", "place", "bytes"]).to_pydict())

    def test_xlsx(self):
        def as_days(rows):
            is_day = lambda cell: isinstance(cell, dt.datetime) and cell.time() == dt.time()  # noqa: E731
            return by_column([[cell.date() if is_day(cell) else cell for cell in row] for row in rows])

        def calamine(path):
            return as_days(CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python())

        def open_xml(path):
            return as_days(openpyxl.load_workbook(path).active.values)

        # What a sheet's number cannot hold exactly is text.
        typed = {
            **TYPED.select(["row", "rate", "share", "flag", "until"]).to_pydict(),
            "id": [str(2**60 + 1), None, -5],
            "unsigned": [str(2**64 - 1), None, 123456789012345],
            "float": [0.1 + 0.2, None, "-inf"],
            "price": [-0.1, None, "12345678901234567.89"],
            "day": [dt.date(2024, 2, 29), None, "1899-12-31"],
            "at": [NOON.replace(microsecond=250000), None, "2024-01-31 12:00:01.000001"],
            "clock": [dt.time(9, 5, 0, 250000), None, "23:59:59.999999"],
            "took": [129601500000, None, -1],
        }
        spelt = {"start": [dt.time(21, 5), dt.time(0), None], "lap": [dt.timedelta(hours=26), dt.timedelta(seconds=1.5), "-00:30:00"]}
        self.check("xlsx", [calamine, open_xml], typed=typed, spelt=spelt)

    def test_a_sheet_is_ready_to_use(self):
        path = self.folder / "typed.xlsx"
        self.assertEqual(pd.read_excel(path, engine="calamine").shape, TYPED.shape)
        with zipfile.ZipFile(path) as archive:
            self.assertIsNone(archive.testzip())
        sheet = openpyxl.load_workbook(path).active
        self.assertEqual((sheet.freeze_panes, sheet.auto_filter.ref), ("A2", "A1:Q4"))
        self.assertEqual([sheet[place].number_format for place in ("C4", "E2", "M2", "N2")], ["0", "0.00", "hh:mm:ss.000", "0"])
        self.assertEqual([sheet.column_dimensions[letter].width for letter in "ABK"], [8, 21, 28])

    def test_html(self):
        def python(path):
            return by_column(Cells(path.read_text("utf-8")).rows)

        def soup(path):
            rows = BeautifulSoup(path.read_text("utf-8"), "html.parser").find_all("tr")
            return by_column([[cell.get_text() for cell in row.children] for row in rows])

        self.check("html", [python, soup], shown=lambda text: text.replace("\r\n", "\n"))

    def test_markdown(self):
        def rendered(path):
            return by_column(Cells(mistune.html(path.read_text("utf-8"))).rows)

        self.check("md", [rendered], shown=lambda text: text.replace("\r\n", "\n").strip())
