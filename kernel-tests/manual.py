"""The examples and links of a Markdown page."""

import re
from typing import NamedTuple

BLOCK = re.compile(r"^```([^\n]*)\n(.*?)^```$|((?:^\|[^\n]*\n)+)", re.MULTILINE | re.DOTALL)
OUTPUTS = ("csv", "text")


class Example(NamedTuple):
    line: int
    #: The words after the backticks, or "table".
    tag: str
    #: For a table, a dictionary for each row.
    body: object
    #: The csv or text fence that follows at once.
    output: object = None


def rows_of(table):
    names, _, *rows = [[cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]] for line in table.splitlines()]
    return [dict(zip(names, row, strict=True)) for row in rows]


def code_in(cell):
    return [code.replace("\\|", "|") for code in re.findall(r"`([^`]+)`", cell)]


def examples_of(text):
    examples, end = [], 0
    for found in BLOCK.finditer(text):
        tag, body, table = found.groups()
        line = text.count("\n", 0, found.start()) + 1
        is_next = examples and not text[end : found.start()].strip()
        if tag in OUTPUTS and is_next and examples[-1].tag not in ("table", *OUTPUTS):
            examples[-1] = examples[-1]._replace(output=body.strip("\n"))
        else:
            examples.append(Example(line, "table", rows_of(table)) if table else Example(line, tag, body.strip("\n")))
        end = found.end()
    return examples


def prose_of(text):
    return re.sub(r"^```.*?^```$", "", text, flags=re.MULTILINE | re.DOTALL)


def links_of(text):
    return re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose_of(text)))


def anchors_of(text):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", prose_of(text), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}
