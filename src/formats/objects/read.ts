// Makes a dataframe from JavaScript values. tables.ts first recognizes other libraries' tables, and
// columns.ts has the rules that this file shares with the JSON reader.
import { types } from 'node:util';
import { isPlainObject } from '../../base/json';
import { SILENT } from '../../runtime/log';
import { LiquerError } from '../../base/errors';
import { uniqueNames } from '../../plan/column';
import type { TextRow } from '../../dataframe/database';
import type { DataFrame } from '../../dataframe/dataframe';
import { CellKinds } from '../inference/cells';
import { ISO_SPELLINGS } from '../inference/dates';
import { typeRows } from '../inference/typing';
import { SAMPLE_ROWS } from '../inference/evidence';
import { labelledNames, NOT_A_TABLE, rowCountOf } from './columns';

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !types.isDate(value);

/** Collects rows as text. Columns are in the order in which their names first appear. */
class RowCollector {
  private readonly columns = new Map<string, { index: number; kinds: CellKinds }>();
  private readonly rows: TextRow[] = [];

  declare(name: string): { index: number; kinds: CellKinds } {
    if (!this.columns.has(name))
      this.columns.set(name, { index: this.columns.size, kinds: new CellKinds() });
    return this.columns.get(name)!;
  }

  add(entries: Iterable<readonly [string, unknown]>): void {
    const row: (string | null)[] = [];
    for (const [name, value] of entries) {
      const { index, kinds } = this.declare(name);
      row[index] = kinds.text(value);
    }
    this.rows.push(row);
  }

  /** An object is a row; a list is a row with numbered columns; anything else fills one column. */
  addItem(item: unknown): void {
    if (isRecord(item)) this.add(Object.entries(item));
    else if (Array.isArray(item)) this.add(item.map((value, index) => [String(index), value]));
    else this.add(item == null ? [] : [['0', item]]);
  }

  finish(): Promise<DataFrame> {
    if (this.columns.size === 0) throw new LiquerError('The data has no columns');
    const names = uniqueNames([...this.columns.keys()]);
    // Only ISO dates are read from strings, since they are written back unchanged.
    const columns = [...this.columns.values()].map(({ kinds, index }) =>
      kinds.hint(names[index], ISO_SPELLINGS)
    );
    const sample = this.rows.slice(0, SAMPLE_ROWS);
    return typeRows([this.rows], { columns, sample, options: {}, normalizesText: false }, SILENT);
  }
}

/** A dataframe from a list of rows, or from an object that maps names to columns. */
export function fromValues(data: unknown): Promise<DataFrame> {
  const collector = new RowCollector();
  if (Array.isArray(data)) data.forEach(item => collector.addItem(item));
  else if (!isPlainObject(data)) throw new LiquerError(NOT_A_TABLE);
  else if (Object.values(data).every(isPlainObject))
    addPandasColumns(collector, data as Record<string, Record<string, unknown>>);
  else addColumns(collector, Object.entries(data));
  return collector.finish();
}

/** pandas writes each column as an object from row labels to values. */
function addPandasColumns(
  collector: RowCollector,
  data: Record<string, Record<string, unknown>>
): void {
  const columns = Object.values(data);
  const labels = [...new Set(columns.flatMap(values => Object.keys(values)))];
  const hasLabels = labels.some((label, row) => label !== String(row));
  const names = labelledNames(Object.keys(data), hasLabels);
  names.forEach(name => collector.declare(name));
  for (const label of labels) {
    const cells = [...(hasLabels ? [label] : []), ...columns.map(values => values[label])];
    collector.add(cells.map((value, column) => [names[column], value]));
  }
}

const isList = (values: unknown): values is ArrayLike<unknown> =>
  Array.isArray(values) || types.isTypedArray(values);

function addColumns(collector: RowCollector, columns: [string, unknown][]): void {
  columns.forEach(([name]) => collector.declare(name));
  const length = rowCountOf(
    columns.map(([name, values]) =>
      isList(values)
        ? { name, length: values.length, isObject: false }
        : { name, isObject: isRecord(values) }
    )
  );
  for (let row = 0; row < length; row++) {
    collector.add(columns.map(([name, values]) => [name, isList(values) ? values[row] : values]));
  }
}
