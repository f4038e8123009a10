// The scans of text columns. DuckDB counts the values, and only those that a rule needs come here.
import type { DataFrame, Field } from '../dataframe/dataframe';
import { batchCounts, positionsOf, runByPosition } from '../dataframe/profile/value-counts';
import { groupAll, rowCount } from '../dataframe/verbs/group';
import { sortByValues } from '../dataframe/verbs/order';
import { columnOf } from '../plan/column';
import {
  aggregate,
  allOf,
  anyOf,
  asText,
  at,
  binary,
  call,
  cast,
  choose,
  integer,
  literal,
  not,
  type Expression
} from '../plan/expression';
import { isRemote } from '../plan/properties';
import { conversionProblem } from './conversions';
import { PLACEHOLDER, placeholderProblem } from './placeholders';
import { commonestFirst, Recoding, rowsOf, type Counted, type Problem } from './problem';
import { withSlipsMerged } from './slips';
import { contentOf, groupSpellings, roughKey } from './spelling';

/** Longer texts are prose. They all count as `PROSE`, so they take no memory. */
const MAX_TEXT_BYTES = 120;
const PROSE = '(a text that is too long to be a name or a category)';
/** A column with more distinct values is first judged by about this many. */
const SAMPLE_SIZE = 100;
/** Values that repeat are all read, up to this many, since only there can slips be told. */
const MAX_CATEGORIES = 1000;
const MAX_SHAPES = 1000;
const MAX_PLACEHOLDER_BYTES = 20;

/** The columns of a table of counts. */
const [POSITION, TEXT, ROWS, IS_PLACEHOLDER] = [0, 1, 2, 3].map(at);

interface TextColumn {
  readonly name: string;
  readonly position: number;
  /** The counts of values and of rows, without what may be a placeholder. */
  readonly distinct: number;
  readonly rows: number;
  readonly isComplete: boolean;
  readonly placeholders: Counted[];
  /** All other values if `isComplete`, or else a sample. */
  readonly values: Counted[];
}

const fieldsOf = (...fields: [name: string, sql: string, value: Expression][]): Field[] =>
  fields.map(([name, sql, value]) => ({ column: columnOf(name, sql), value }));

const isAmong = (columns: readonly TextColumn[]): Expression => ({
  kind: 'in',
  value: POSITION,
  list: columns.map(({ position }) => integer(position))
});

/** A stored row for each distinct value of each column. */
function countsOf(frame: DataFrame, batch: readonly Field[]): Promise<DataFrame> {
  const bytes = isRemote(frame.plan) ? 'length' : 'strlen';
  const short = batch.map(({ column, value }) => {
    const text = asText(value, column);
    const isLong = binary(call(bytes, text), '>', integer(MAX_TEXT_BYTES));
    return {
      column: columnOf(column.name, 'VARCHAR'),
      value: choose(isLong, literal(PROSE), text)
    };
  });
  const counts = batchCounts(frame, short);
  const [{ value: position = integer(0) } = {}] = positionsOf(counts);
  const text = counts.field('value').value;
  const isPlaceholder = allOf([
    binary(call('strlen', text), '<=', integer(MAX_PLACEHOLDER_BYTES)),
    call('regexp_full_match', text, literal(PLACEHOLDER))
  ]);
  const fields = fieldsOf(
    ['position', 'BIGINT', cast(position, 'BIGINT')],
    ['text', 'VARCHAR', text],
    ['rows', 'BIGINT', counts.field('count').value],
    ['isPlaceholder', 'BOOLEAN', isPlaceholder]
  );
  return counts.project(fields).materialize();
}

async function readColumns(counts: DataFrame, batch: readonly Field[]): Promise<TextColumn[]> {
  const totals = await runByPosition(counts.filter(not(IS_PLACEHOLDER)), [
    aggregate('count'),
    aggregate('sum', [ROWS])
  ]);
  const columns = batch.map(({ column: { name } }, position): TextColumn => {
    const [distinct = 0, rows = 0] = (totals.get(position) ?? []).map(Number);
    const isComplete = distinct <= Math.max(SAMPLE_SIZE, Math.min(MAX_CATEGORIES, rows / 4));
    return { name, position, distinct, rows, isComplete, placeholders: [], values: [] };
  });
  // Each column keeps one value in a power of two, so that a few tests serve any number of columns.
  const strideOf = ({ isComplete, distinct }: TextColumn): number =>
    isComplete ? 1 : 2 ** Math.round(Math.log2(distinct / SAMPLE_SIZE));
  const isSampled = [...new Set(columns.map(strideOf))].map(stride =>
    allOf([
      isAmong(columns.filter(column => strideOf(column) === stride)),
      binary(
        call('hash', TEXT),
        '<=',
        literal(String((2n ** 64n - 1n) / BigInt(stride)), 'UBIGINT')
      )
    ])
  );
  for await (const row of counts.filter(anyOf([IS_PLACEHOLDER, ...isSampled])))
    columns[row.position][row.isPlaceholder ? 'placeholders' : 'values'].push(row as Counted);
  for (const { placeholders, values } of columns)
    for (const list of [placeholders, values]) list.sort(commonestFirst);
  return columns;
}

/**
 * Values that stand for all of a column's: the least and greatest of those that differ only in their
 * digits. So one "5 lb" is seen among a million weights in kg.
 */
async function shapesOf(counts: DataFrame, columns: TextColumn[]): Promise<Map<number, Counted[]>> {
  const found = new Map(columns.map(({ position }) => [position, [] as Counted[]]));
  if (columns.length === 0) return found;
  // Plain replacements take a fraction of a pattern's time.
  const shape = [...'012345678'].reduce(
    (text, digit) => call('replace', text, literal(digit), literal('9')),
    TEXT
  );
  const shapes = groupAll(
    counts.filter(allOf([isAmong(columns), not(IS_PLACEHOLDER)])),
    fieldsOf(['position', 'BIGINT', POSITION], ['shape', 'VARCHAR', shape]),
    fieldsOf(
      ['rows', 'BIGINT', cast(aggregate('sum', [ROWS]), 'BIGINT')],
      ['least', 'VARCHAR', aggregate('min', [TEXT])],
      ['greatest', 'VARCHAR', aggregate('max', [TEXT])]
    )
  );
  const sorted = sortByValues(shapes, [{ value: ROWS, descending: true }]);
  for await (const { position, rows, least, greatest } of sorted) {
    const values = found.get(position)!;
    if (values.length < 2 * MAX_SHAPES)
      values.push({ text: greatest, rows }, { text: least, rows: 0 });
  }
  return found;
}

/** Each set of a column's values that share a rough key, one set at a time. */
async function* lookalikesOf(
  counts: DataFrame,
  columns: TextColumn[]
): AsyncGenerator<[position: number, values: Counted[]]> {
  if (columns.length === 0) return;
  const key = at(3);
  const keyed = await counts
    .filter(allOf([isAmong(columns), not(IS_PLACEHOLDER)]))
    .project([
      ...counts.fields.slice(0, 3),
      ...fieldsOf(['key', 'UBIGINT', call('hash', POSITION, roughKey(TEXT))])
    ])
    .materialize();
  const shared = groupAll(keyed, [keyed.field('key')], [rowCount()]).filter(
    binary(at(1), '>', integer(1))
  );
  const lookalikes = keyed.derive({
    kind: 'join',
    type: 'semi',
    inputs: [keyed.plan, shared.plan],
    on: binary(key, '=', at(keyed.columns.length)),
    width: keyed.columns.length
  });
  const order = [POSITION, key].map(value => ({ value, descending: false }));
  let set: (Counted & { position: number; key: unknown })[] = [];
  for await (const row of sortByValues(lookalikes, order)) {
    if (set.length > 0 && (row.key !== set[0].key || row.position !== set[0].position)) {
      yield [set[0].position, set];
      set = [];
    }
    set.push(row as (typeof set)[number]);
  }
  if (set.length > 0) yield [set[0].position, set];
}

async function spellingProblems(counts: DataFrame, all: TextColumn[]): Promise<Problem[]> {
  const columns = all
    .map(column => ({
      ...column,
      content: contentOf(column.values, column.distinct, column.rows),
      recoding: new Recoding('spelling', column.name)
    }))
    .filter(({ content }) => content !== 'prose');
  const note = (recoding: Recoding, groups: Counted[][]): void => {
    for (const [best, ...others] of groups) others.forEach(other => recoding.add(other, best.text));
  };
  for (const { name, values, content, recoding } of columns.filter(one => one.isComplete)) {
    const groups = groupSpellings(values, content);
    note(recoding, content === 'ids' ? groups : withSlipsMerged(name, groups));
  }
  const sampled = new Map(columns.filter(one => !one.isComplete).map(one => [one.position, one]));
  for await (const [position, values] of lookalikesOf(counts, [...sampled.values()])) {
    const { recoding, content } = sampled.get(position)!;
    note(recoding, groupSpellings(values, content));
  }
  return columns.flatMap(({ recoding }) => recoding.problem ?? []);
}

/** The problems of a batch of text columns. */
export async function textProblems(frame: DataFrame, batch: readonly Field[]): Promise<Problem[]> {
  const counts = await countsOf(frame, batch);
  const columns = await readColumns(counts, batch);
  const shapes = await shapesOf(
    counts,
    columns.filter(
      ({ name, values, isComplete }) =>
        !isComplete && conversionProblem(name, values, rowsOf(values))
    )
  );
  const found: Problem[] = [];
  const texts = columns.filter(column => {
    const { name, position, values, placeholders, distinct, rows } = column;
    const shaped = shapes.get(position)?.concat(values.map(({ text }) => ({ text, rows: 0 })));
    const conversion =
      (shaped || column.isComplete) && conversionProblem(name, shaped ?? values, rows);
    if (conversion) found.push(conversion);
    // A conversion makes the placeholders missing too.
    if (conversion && conversion.steps?.length === 1) return false;
    const areUnique = distinct >= 20 && distinct > rows / 2;
    const placeholder = placeholderProblem(name, placeholders, values, areUnique);
    if (placeholder) found.push(placeholder);
    return !conversion;
  });
  return [...(await spellingProblems(counts, texts)), ...found];
}
