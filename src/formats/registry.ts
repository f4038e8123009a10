import { ARROW } from './arrow/format';
import { CSV, PLAIN_TEXT, TSV } from './csv/format';
import type { Format } from './format';
import { JSON_DOCUMENT, JSON_LINES } from './json/format';
import { HTML, MARKDOWN } from './markup/format';
import { TAR, ZIP } from './packing/format';
import { PARQUET } from './parquet/format';
import { SQLITE } from './sqlite/format';
import { OTHER_WORKBOOKS, XLS, XLSX } from './xlsx/format';

/** Every table format, in the order of menus and messages. A table is written as the first by default. */
export const FORMATS: readonly Format[] = [
  CSV,
  TSV,
  JSON_DOCUMENT,
  JSON_LINES,
  PARQUET,
  ARROW,
  XLSX,
  XLS,
  ...OTHER_WORKBOOKS,
  SQLITE,
  ZIP,
  TAR,
  HTML,
  MARKDOWN,
  PLAIN_TEXT
];
