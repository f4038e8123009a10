import { LiquerError } from '../../base/errors';
import { DECIMAL_NUMBER } from '../../engine/commands/arguments';
import { columnOf, isNumeric, uniqueNames, isHeldAsText, type Column } from '../../plan/column';
import { DataFrame, type Field } from '../dataframe';
import {
  aggregate,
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
import { commonType, convertTo, losslessType } from './common-type';
import { describeKey, group, repeatedKeys, statistic, type Statistic } from './group';
import { numbered } from './order';
import { hasManySpellings, meaning } from '../../plan/meaning';
import { isOnCluster } from '../../plan/properties';
import type { Log } from '../../runtime/log';

const MAX_PIVOT_COLUMNS = 1000;
/** Up to this many, testing each row against each label is quicker than grouping twice. */
const MAX_TESTED_LABELS = 12;

/** A column for each value of `across`, holding a statistic of `values` for each row of keys. */
export async function pivot(
  frame: DataFrame,
  {
    across,
    values,
    kind,
    keys,
    fill
  }: { across: string; values: string; kind: Statistic; keys: readonly string[]; fill?: string }
): Promise<DataFrame> {
  const spread = frame.field(across);
  const measured = frame.field(values);
  const keyFields = keys.map(name => frame.field(name));
  const distinct = await group(frame, [spread], [])
    .slice(0, MAX_PIVOT_COLUMNS + 1)
    .materialize();
  const labels = (await distinct.asText().run()).map(([label]) => label as string);
  if (labels.length > MAX_PIVOT_COLUMNS) {
    throw new LiquerError(
      `A pivot may make at most ${MAX_PIVOT_COLUMNS} columns; "${across}" has more values`
    ).withFinding({ code: 'too-many-columns', column: across });
  }
  if (labels.length + keys.length === 0)
    throw new LiquerError(`"${across}" has no values to make columns of`).withFinding({
      code: 'no-values',
      column: across
    });
  const names = uniqueNames([...keys, ...labels]).slice(keys.length);
  const present = frame.filter(not(isMissing(spread.value)));
  const spreading = { spread, measured, kind, keys: keyFields };
  const usesLists = labels.length > MAX_TESTED_LABELS && !isOnCluster(frame.plan);
  const [grouped, cells] = usesLists
    ? cellsFromLists(present, spreading, distinct)
    : cellsFromTests(present, spreading, labels);
  return grouped.project([
    ...keyFields.map(({ column }, index) => ({ column, value: at(index) })),
    ...cells.map(({ column, value }, index) => {
      const cell = { column: { ...column, name: names[index] }, value };
      return fill === undefined ? cell : filledWith(cell, fill);
    })
  ]);
}

interface Spreading {
  readonly spread: Field;
  readonly measured: Field;
  readonly kind: Statistic;
  readonly keys: readonly Field[];
}

/** A frame that starts with the keys, and each label's cell in it. */
type Cells = [DataFrame, Field[]];

function cellOf({ kind, measured }: Spreading, where?: Expression): Field {
  const { column, value } = statistic(kind, measured, '', where);
  // A sum of no values would be 0, which the data does not say.
  const hasValues = binary(aggregate('count', [measured.value], where), '>', integer(0));
  return {
    column,
    value: kind === 'sum' ? choose(hasValues, value, literal(null, column.sql)) : value
  };
}

/** `group`, for fields whose names may repeat. */
function groupUnnamed(frame: DataFrame, keys: readonly Field[], values: Field[]): DataFrame {
  const fields = [...keys, ...values].map(({ column, value }, index) => ({
    column: { ...column, name: String(index) },
    value
  }));
  return group(frame, fields.slice(0, keys.length), fields.slice(keys.length));
}

/** A statistic for each label, which tests every row. Any database can run this. */
function cellsFromTests(frame: DataFrame, spreading: Spreading, labels: string[]): Cells {
  const { spread, keys } = spreading;
  const cells = labels.map(label => cellOf(spreading, equalsLabel(spread, label)));
  const grouped = groupUnnamed(frame, keys, cells);
  return [grouped, grouped.fields.slice(keys.length)];
}

/**
 * One statistic for all cells. Each row of the result then gets a list of its cells, and finds them
 * by a list of their labels' numbers.
 */
function cellsFromLists(frame: DataFrame, spreading: Spreading, labels: DataFrame): Cells {
  const { spread, kind, keys } = spreading;
  const long = groupUnnamed(frame, [...keys, spread], [cellOf(spreading)]);
  const [across, cell] = long.fields.slice(keys.length);
  const { width } = long.plan;
  const [numbers] = numbered(labels);
  const on = binary(meaning(across.value, spread.column), '=', meaning(at(width), spread.column));
  const joined = new DataFrame(
    { kind: 'join', inputs: [long.plan, numbers.plan], type: 'inner', on, width: width + 2 },
    [...long.columns, ...numbers.columns]
  );
  const lists = [at(width + 1), cell.value].map(value => ({
    column: columnOf('', ''),
    value: aggregate('list', [value])
  }));
  const cells = Array.from({ length: labels.knownCount! }, (_, index) => {
    const place = call('list_position', at(keys.length), integer(index + 1));
    const value = call('list_extract', at(keys.length + 1), place);
    return {
      column: cell.column,
      value: kind === 'count' ? call('coalesce', value, integer(0)) : value
    };
  });
  return [groupUnnamed(joined, long.fields.slice(0, keys.length), lists), cells];
}

/** For a pivot that names no statistic, and so may be meant only to reshape. `cell` is what picks a cell. */
export async function warnOfAddedRows(
  frame: DataFrame,
  cell: readonly string[],
  log: Log
): Promise<void> {
  const keys = [...new Set(cell)].map(name => frame.field(name));
  const repeated = repeatedKeys(frame, keys);
  const [row] = await repeated.slice(0, 1).asText().run();
  if (row)
    log.warn(
      `pivot added up rows that share a cell, such as the ${String(row.at(-1))} with ${describeKey(keys, row)}. ` +
        'Write sum, mean or another statistic after the values, and then any keys that tell the rows apart.',
      { code: 'pivot-added-rows' }
    );
}

/**
 * Whether a value belongs under a label. Text cannot always tell, since 0.0 and -0.0, or 9:05 and
 * 09:05, are one group. An integer is quicker to compare than its text.
 */
function equalsLabel({ column, value }: Field, label: string): Expression {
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

/** The kept columns, `variable` and `value`: one row for each of the other columns' cells. */
export async function unpivot(frame: DataFrame, kept: readonly string[]): Promise<DataFrame> {
  const keptFields = kept.map(name => frame.field(name));
  const keptColumns = new Set(keptFields.map(field => field.column));
  const melted = frame.fields.filter(({ column }) => !keptColumns.has(column));
  if (melted.length === 0) throw new LiquerError('No column is left to unpivot');
  const [variable, value] = uniqueNames([...kept, 'variable', 'value']).slice(kept.length);
  const column = await losslessType(
    value,
    melted.map(field => ({ frame, field }))
  );
  return stackColumns(
    frame,
    keptFields,
    melted.map(field => [field.column.name, convertTo(field, column)]),
    [columnOf(variable, 'VARCHAR'), column]
  );
}

/** The kept fields and two added columns, which hold each label and its value in turn. The values have one type. */
export function stackColumns(
  frame: DataFrame,
  kept: readonly Field[],
  labelled: readonly (readonly [string, Expression])[],
  added: readonly [Column, Column]
): DataFrame {
  const values = [...kept.map(field => field.value), ...labelled.map(([, value]) => value)];
  const input = frame.project(
    values.map((value, index) => ({ column: columnOf(String(index), ''), value }))
  );
  const labels = labelled.map(([label]) => label);
  return input.derive({ kind: 'unpivot', input: input.plan, labels, width: kept.length + 2 }, [
    ...kept.map(field => field.column),
    ...added
  ]);
}
