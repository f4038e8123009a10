import { LiquerError } from '../../base/errors';
import { DECIMAL_NUMBER } from '../../engine/commands/arguments';
import {
  columnOf,
  isHeldAsText,
  isNumeric,
  isTimeOrDuration,
  uniqueNames,
  type Column
} from '../../plan/column';
import {
  aggregate,
  allOf,
  asText,
  at,
  binary,
  call,
  choose,
  integer,
  isMissing,
  literal,
  not,
  type Expression
} from '../../plan/expression';
import { hasManySpellings, meaning } from '../../plan/meaning';
import { isOnCluster } from '../../plan/properties';
import type { Log } from '../../runtime/log';
import { DataFrame, type Field } from '../dataframe';
import { commonType, convertTo } from './common-type';
import { stack } from './concat';
import { describeKey, group, groupAll, rowCount, statistic, STATISTICS } from './group';
import { numbered } from './order';

export const PIVOT_STATISTICS = [...STATISTICS, 'first', 'last', 'count_distinct'] as const;
type PivotStatistic = (typeof PIVOT_STATISTICS)[number];

const MAX_COLUMNS = 1000;
/** Up to this many, testing each row against each label is quicker than grouping twice. */
const MAX_TESTED_LABELS = 12;
const TOTAL = 'Total';
const MISSING_LABEL = '(missing)';

interface Pivot {
  readonly across: string;
  readonly values: readonly string[];
  /** Without one, numbers are added up, and other values must have a cell to themselves. */
  readonly kind?: PivotStatistic;
  readonly keys: readonly string[];
  readonly fill?: string;
  readonly hasTotals: boolean;
  /** Whether a missing key has a row, and a missing value of `across` a column. */
  readonly keepsMissing: boolean;
}

/** A count is 0, and not missing, where there are no rows. */
type Cell = Field & { readonly isCount?: boolean };

/** What is to become columns. */
interface Spreading {
  readonly spread: Field;
  /** The values of `spread` in order, as a table and as text. A missing one is last. */
  readonly distinct: DataFrame;
  readonly labels: readonly (string | null)[];
  readonly hasTotals: boolean;
  /** For each column of values: the statistic of the rows that pass a test, or of all. */
  readonly measures: readonly ((where?: Expression) => Cell)[];
}

/** For each value of `across` and each column of `values`, a column with a statistic for each row of keys. */
export async function pivot(frame: DataFrame, pivot: Pivot, log: Log): Promise<DataFrame> {
  const { across, values, kind, fill, hasTotals, keepsMissing } = pivot;
  const spread = frame.field(across);
  const keys = pivot.keys.map(name => frame.field(name));
  const measured = values.map(name => frame.field(name));
  const distinct = await (keepsMissing ? groupAll : group)(frame, [spread], [])
    .slice(0, MAX_COLUMNS + 1)
    .materialize();
  const labels = (await distinct.asText().run()).map(([label]) => label as string | null);
  const names = namesFor(labels, pivot);

  const present = keepsMissing
    ? frame
    : frame.filter(allOf([spread, ...keys].map(({ value }) => not(isMissing(value)))));
  if (!kind) await checkSharedCells(present, [spread, ...keys], measured, log);
  const [rows, number] = kind === 'first' || kind === 'last' ? numbered(present) : [present];
  const measures = measured.map(
    field => (where?: Expression) =>
      cellOf(kind ?? (isAddable(field.column) ? 'sum' : 'min'), field, where, number)
  );
  const usesLists = labels.length > MAX_TESTED_LABELS && !isOnCluster(frame.plan);
  const spreading = { spread, distinct, labels, hasTotals, measures };
  const tableBy = (by: readonly Field[], leading: readonly Field[]): DataFrame => {
    const [grouped, cells] = (usesLists ? cellsFromLists : cellsFromTests)(rows, by, spreading);
    return grouped.project([
      ...leading,
      ...cells.map(({ column, value }, index) => {
        const cell = { column: { ...column, name: names[index] }, value };
        return fill === undefined ? cell : filledWith(cell, fill);
      })
    ]);
  };
  const leading = keys.map(({ column }, index) => ({ column, value: at(index) }));
  // With no keys, the only row is the total already.
  if (!hasTotals || keys.length === 0) return tableBy(keys, leading);
  const [{ column: first }, ...others] = leading;
  const column = columnOf(first.name, 'VARCHAR');
  const blanks = others.map(key => ({ ...key, value: literal(null, key.column.sql) }));
  return stack([
    tableBy(keys, [{ column, value: asText(at(0), first) }, ...others]),
    tableBy([], [{ column, value: literal(TOTAL) }, ...blanks])
  ]);
}

/** The names of the columns after the keys. Several columns of values give `a_2020`, then `b_2020`. */
function namesFor(labels: Spreading['labels'], pivot: Pivot): string[] {
  const { across, values, keys, hasTotals } = pivot;
  if (labels.length * values.length > MAX_COLUMNS) {
    const each = values.length > 1 ? ` for ${values.length} columns of values` : '';
    throw new LiquerError(
      `A pivot may make at most ${MAX_COLUMNS} columns; "${across}" has more values than that allows${each}`
    ).withFinding({ code: 'too-many-columns', column: across });
  }
  const texts = [...labels.map(label => label ?? MISSING_LABEL), ...(hasTotals ? [TOTAL] : [])];
  if (texts.length + keys.length === 0)
    throw new LiquerError(`"${across}" has no values to make columns of`).withFinding({
      code: 'no-values',
      column: across
    });
  const names = values.flatMap(name =>
    texts.map(text => (values.length > 1 ? `${name}_${text}` : text))
  );
  return uniqueNames([...keys, ...names]).slice(keys.length);
}

const isAddable = (column: Column): boolean =>
  isNumeric(column) || isTimeOrDuration(column) || column.type === 'boolean';

/** A cell's statistic. `number` is the row's, which `first` and `last` need. */
function cellOf(
  kind: PivotStatistic,
  measured: Field,
  where?: Expression,
  number?: Expression
): Cell {
  if (kind === 'first' || kind === 'last') {
    const place = choose(isMissing(measured.value), literal(null, 'BIGINT'), number!);
    const pick = kind === 'first' ? 'arg_min' : 'arg_max';
    return { column: measured.column, value: aggregate(pick, [measured.value, place], where) };
  }
  if (kind === 'count_distinct') {
    const value = aggregate(kind, [meaning(measured.value, measured.column)], where);
    return { column: columnOf('', 'BIGINT'), value, isCount: true };
  }
  const { column, value } = statistic(kind, measured, '', where);
  if (kind !== 'sum') return { column, value, isCount: kind === 'count' };
  // A sum of no values would be 0, which the data does not say.
  const hasValues = binary(aggregate('count', [measured.value], where), '>', integer(0));
  return { column, value: choose(hasValues, value, literal(null, column.sql)) };
}

/** Fields whose names may repeat, named by their positions. */
const unnamed = (fields: readonly Field[]): Field[] =>
  fields.map(({ column, value }, index) => ({ column: { ...column, name: String(index) }, value }));

function groupUnnamed(frame: DataFrame, keys: readonly Field[], values: Field[]): DataFrame {
  const fields = unnamed([...keys, ...values]);
  return groupAll(frame, fields.slice(0, keys.length), fields.slice(keys.length));
}

/** A frame that starts with the keys, and each cell in it. */
type Cells = [DataFrame, Field[]];

/** A statistic for each label, which tests every row. Any database can run this. */
function cellsFromTests(frame: DataFrame, keys: readonly Field[], spreading: Spreading): Cells {
  const { spread, labels, hasTotals, measures } = spreading;
  const tests = [
    ...labels.map(label => equalsLabel(spread, label)),
    ...(hasTotals ? [undefined] : [])
  ];
  const cells = measures.flatMap(measure => tests.map(test => measure(test)));
  const grouped = groupUnnamed(frame, keys, cells);
  return [grouped, grouped.fields.slice(keys.length)];
}

/**
 * One statistic for all cells. Each row of the result then gets a list of its cells, and finds them
 * by a list of their labels' numbers. Its total has the number after the last label's.
 */
function cellsFromLists(frame: DataFrame, keys: readonly Field[], spreading: Spreading): Cells {
  const { spread, distinct, labels, hasTotals, measures } = spreading;
  const statistics = measures.map(measure => measure());
  const long = groupUnnamed(frame, [...keys, spread], statistics);
  const { width } = long.plan;
  const [numbers] = numbered(distinct);
  const [ours, theirs] = [keys.length, width].map(index => meaning(at(index), spread.column));
  const on = binary(ours, '=', theirs);
  const joined = new DataFrame(
    { kind: 'join', inputs: [long.plan, numbers.plan], type: 'left', on, width: width + 2 },
    [...long.columns, ...numbers.columns]
  );
  const withNumber = (rows: DataFrame, fields: Field[], value: Expression): DataFrame =>
    rows.project(unnamed([...fields, { column: columnOf('', 'BIGINT'), value }]));
  // Only the missing label has no match.
  const number = call('coalesce', at(width + 1), integer(labels.length));
  let all = withNumber(joined, long.fields.toSpliced(keys.length, 1), number);
  if (hasTotals) {
    const totals = groupUnnamed(frame, keys, statistics);
    all = stack([all, withNumber(totals, totals.fields, integer(labels.length + 1))]);
  }
  const lists = all.fields
    .slice(keys.length)
    .map(({ value }) => ({ column: columnOf('', ''), value: aggregate('list', [value]) }));
  const cells = statistics.flatMap(({ column, isCount }, index) =>
    Array.from({ length: labels.length + Number(hasTotals) }, (_, label) => {
      const place = call('list_position', at(width - 1), integer(label + 1));
      const value = call('list_extract', at(keys.length + index), place);
      return { column, value: isCount ? call('coalesce', value, integer(0)) : value };
    })
  );
  return [groupUnnamed(all, all.fields.slice(0, keys.length), lists), cells];
}

/** For a pivot that names no statistic, and so may be meant only to reshape. `keys` pick a cell. */
async function checkSharedCells(
  frame: DataFrame,
  keys: readonly Field[],
  measured: readonly Field[],
  log: Log
): Promise<void> {
  const counts = groupUnnamed(frame, keys, [rowCount()]);
  const shared = counts.filter(binary(at(keys.length), '>', integer(1)));
  const [row] = await shared.slice(0, 1).asText().run();
  if (!row) return;
  const texts = row.map(text => text ?? '');
  const example = `rows that share a cell, such as the ${String(row.at(-1))} with ${describeKey(keys, texts)}.`;
  const advice = (statistics: string): string =>
    `Write ${statistics} or another statistic after the values, and then any keys that tell the rows apart.`;
  const other = measured.find(({ column }) => !isAddable(column))?.column;
  if (other)
    throw new LiquerError(
      `"${other.name}" is ${other.type}, so pivot cannot add up ${example} ${advice('first, count')}`
    ).withFinding({ code: 'pivot-shared-cell', column: other.name });
  log.warn(`pivot added up ${example} ${advice('sum, mean')}`, { code: 'pivot-added-rows' });
}

/**
 * Whether a value belongs under a label. Text cannot always tell, since 0.0 and -0.0, or 9:05 and
 * 09:05, are one group. An integer is quicker to compare than its text.
 */
function equalsLabel({ column, value }: Field, label: string | null): Expression {
  if (label === null) return isMissing(value);
  if (column.type === 'float' || column.sql === 'BIGINT')
    return binary(value, '=', literal(label, column.sql));
  if (!hasManySpellings(column)) return binary(asText(value, column), '=', literal(label));
  return binary(meaning(value, column), '=', meaning(literal(label, column.sql), column));
}

function filledWith(cell: Field, text: string): Field {
  const isText = isHeldAsText(cell.column);
  if (!isText && !(isNumeric(cell.column) && DECIMAL_NUMBER.test(text)))
    throw new LiquerError(
      `The cells are of the type ${cell.column.type}, so "${text}" cannot fill them`
    );
  const sql = isText ? 'VARCHAR' : /^-?\d{1,18}$/.test(text) ? 'BIGINT' : 'DOUBLE';
  const filler = {
    column: { ...columnOf(text, sql), perSecond: cell.column.perSecond },
    value: literal(text, sql)
  };
  const column = commonType(cell.column.name, [cell.column, filler.column]);
  return { column, value: call('coalesce', convertTo(cell, column), convertTo(filler, column)) };
}
