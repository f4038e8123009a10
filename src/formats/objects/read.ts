import { types } from 'node:util';
import { isPlainObject } from '../../base/json';
import { SILENT, type Log } from '../../runtime/log';
import { LiquerError } from '../../base/errors';
import { uniqueNames } from '../../plan/column';
import type { TextRow } from '../../dataframe/database';
import type { DataFrame } from '../../dataframe/dataframe';
import { CellKinds } from '../inference/cells';
import { ISO_SPELLINGS } from '../inference/dates';
import type { ReadOptions } from '../../dataframe/read-options';
import type { Spelling } from '../inference/spelling';
import { typeRows } from '../inference/typing';
import { SAMPLE_ROWS, type ColumnHint } from '../inference/evidence';

/** Before a key such as "2021", which JavaScript would move to the front of its object. */
export const KEEP_PLACE = '\ue000';

export interface ValueReading {
  readonly log?: Log;
  readonly options?: ReadOptions;
  /** How strings may be read. Default: as ISO dates, which are written back unchanged. */
  readonly strings?: readonly Spelling[];
  readonly rename?: (key: string) => string;
  readonly refine?: (hint: ColumnHint) => ColumnHint;
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !types.isDate(value);

/** Collects rows as text. Columns are in the order in which their names first appear. */
export class RowCollector {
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

  finish({
    log = SILENT,
    options = {},
    strings = ISO_SPELLINGS,
    rename,
    refine
  }: ValueReading): Promise<DataFrame> {
    if (this.columns.size === 0) throw new LiquerError('The data has no columns');
    const names = uniqueNames([...this.columns.keys()].map(key => rename?.(key) ?? key));
    const hints = [...this.columns.values()].map(({ kinds, index }) =>
      kinds.hint(names[index], strings)
    );
    const columns = refine ? hints.map(refine) : hints;
    const sample = this.rows.slice(0, SAMPLE_ROWS);
    return typeRows(
      [this.rows],
      { columns, sample, options, composes: rename !== undefined && options.tidy !== false },
      log
    );
  }
}

/** A dataframe from a list of rows, or from an object that maps names to columns. */
export function fromValues(data: unknown, reading: ValueReading = {}): Promise<DataFrame> {
  const collector = new RowCollector();
  if (Array.isArray(data)) data.forEach(item => collector.addItem(item));
  else if (isPlainObject(data)) addColumns(collector, Object.entries(data));
  else throw new LiquerError('A dataframe is made from a list of objects, or an object of lists');
  return collector.finish(reading);
}

/** Rows with pandas' row labels, which become the column `index` unless they only count the rows. */
export function addLabelled(
  collector: RowCollector,
  names: string[],
  rows: unknown[][],
  labels: unknown[]
): void {
  const isCount = labels.every((label, row) => String(label) === String(row));
  const unique = uniqueNames([...names, 'index']);
  const index = unique.pop()!;
  [...(isCount ? [] : [index]), ...unique].forEach(name => collector.declare(name));
  rows.forEach((row, at) =>
    collector.add([
      ...(isCount ? [] : [[index, labels[at]] as const]),
      ...row.map((value, column) => [unique[column] ?? String(column), value] as const)
    ])
  );
}

function addColumns(collector: RowCollector, columns: [string, unknown][]): void {
  if (columns.length > 0 && columns.every(([, values]) => isPlainObject(values))) {
    // pandas writes each column as an object from row labels to values.
    const labels = new Set(columns.flatMap(([, values]) => Object.keys(values as object)));
    const cellsAt = (label: string): unknown[] =>
      columns.map(([, values]) => (values as Record<string, unknown>)[label]);
    return addLabelled(
      collector,
      columns.map(([name]) => name),
      [...labels].map(cellsAt),
      [...labels].map(label => label.replace(KEEP_PLACE, ''))
    );
  }
  columns.forEach(([name]) => collector.declare(name));
  const isList = (values: unknown): values is ArrayLike<unknown> =>
    Array.isArray(values) || types.isTypedArray(values);
  const lists = columns.filter((column): column is [string, ArrayLike<unknown>] =>
    isList(column[1])
  );
  const length = lists[0]?.[1].length ?? 1;
  const uneven = lists.find(([, values]) => values.length !== length);
  if (uneven) {
    throw new LiquerError(
      `The column "${uneven[0]}" has ${uneven[1].length} values, but "${lists[0][0]}" has ${length}`
    );
  }
  // A single value fills its column, but a nested object means that this is no table.
  const nested = columns.find(([, values]) => !isList(values) && isRecord(values));
  if (nested && length > 1)
    throw new LiquerError(`"${nested[0]}" is an object, not a column, so the data is not a table`);
  for (let row = 0; row < length; row++) {
    collector.add(columns.map(([name, values]) => [name, isList(values) ? values[row] : values]));
  }
}
