// The step `describe`. The step `describe_df`, which follows pandas, is in describe.ts.
import { columnOf, isNumeric, isMeasurable, scaleOf, type Column } from '../../plan/column';
import { aggregate, asText, binary, cast, integer, isMissing } from '../../plan/expression';
import { literal } from '../../plan/expression';
import { isRemote } from '../../plan/properties';
import { SILENT } from '../../runtime/log';
import { DataFrame, type Field } from '../dataframe';
import { findStatistic } from '../formula/functions';
import { result } from '../formula/operands';
import { Stages } from '../formula/stages';
import { fillBySorting, fillFromCounts, Quartiles } from '../profile/quartiles';
import { batchCounts, forEachBatch, positionsOf, stack } from '../profile/value-counts';
import { fromTextRows } from '../text-rows';
import { aggregatesOf, groupAll } from './group';
import { sortBy } from './order';

const LAYOUT = {
  column: 'VARCHAR',
  type: 'VARCHAR',
  count: 'BIGINT',
  missing: 'BIGINT',
  distinct: 'BIGINT',
  min: 'VARCHAR',
  max: 'VARCHAR',
  mean: 'DOUBLE',
  std: 'DOUBLE',
  p25: 'DOUBLE',
  median: 'DOUBLE',
  p75: 'DOUBLE',
  top: 'VARCHAR',
  top_count: 'BIGINT'
};
type Profile = Partial<Record<keyof typeof LAYOUT, string>>;

/** A sort outside DuckDB takes 16 bytes for each value, and cannot spill. */
const MAX_SORTED_VALUES = 12_000_000;
/** How many rows are looked at, to guess whether a column's values repeat. */
const SAMPLED_ROWS = 32_768;
/** Any count taken from this leaves 19 digits, so such texts sort as their counts do, in reverse. */
const COUNT_CEILING = 2n * 10n ** 18n;

/**
 * A row for each column: its type, its missing and distinct values, and what suits the type.
 * `hasTop` says which columns get their commonest value.
 */
export async function profile(
  frame: DataFrame,
  hasTop = (column: Column): boolean => !isMeasurable(column)
): Promise<DataFrame> {
  const profiles = new Map<string, Profile>();
  await forEachBatch(frame, async batch => {
    const found = await profilesOf(frame, batch, hasTop(batch[0].column));
    batch.forEach(({ column: { name, type } }, index) =>
      profiles.set(name, { column: name, type, ...found[index] })
    );
  });
  const columns = Object.entries(LAYOUT).map(([name, sql]) => columnOf(name, sql));
  const rowOf = (found: Profile) => columns.map(({ name }) => found[name as keyof Profile]);
  return fromTextRows([frame.columns.map(({ name }) => rowOf(profiles.get(name)!))], columns);
}

async function profilesOf(
  frame: DataFrame,
  batch: readonly Field[],
  hasTop: boolean
): Promise<Profile[]> {
  const { column } = batch[0];
  // A column with no values may give no row.
  const profiles = batch.map((): Profile => ({ count: '0', distinct: '0' }));
  const read = async (results: DataFrame): Promise<void> => {
    const first = positionsOf(results).length;
    for (const row of await results.run())
      for (const [index, value] of row.entries())
        if (index >= first && value !== null)
          profiles[first ? Number(row[0]) : 0][results.columns[index].name as keyof Profile] =
            String(value);
  };
  const summarize = (rows: DataFrame, wanted: Record<string, Field>): Promise<void> =>
    read(groupAll(rows, positionsOf(rows), Object.entries(wanted).map(asTextField)));

  const remote = isRemote(frame.plan);
  if (remote || isMeasurable(column) || column.type === 'boolean') {
    const rows = stack(frame, batch);
    await summarize(rows, statisticsOf(rows, remote));
  }
  if (remote) {
    if (hasTop) await read(commonest(frame, batch[0]));
    return profiles;
  }
  if (isNumeric(column)) await addQuartiles(frame, batch, profiles);
  if (hasTop) {
    const counts = batchCounts(frame, batch);
    await summarize(counts, totalsOf(counts));
    for (const each of profiles)
      if (each.top) {
        each.top_count = String(COUNT_CEILING - BigInt(each.top.slice(0, 19)));
        each.top = each.top.slice(19);
      }
  }
  const rows = await frame.count();
  return profiles.map(each => ({ ...each, missing: String(rows - Number(each.count)) }));
}

const asTextField = ([name, { column, value }]: [string, Field]): Field => ({
  column: columnOf(name, 'VARCHAR'),
  value: asText(value, column)
});

/** What one pass over a stack gives. A source is asked for more, since its values stay there. */
function statisticsOf(rows: DataFrame, remote: boolean): Record<string, Field> {
  const field = rows.field('value');
  const { column, value } = field;
  const of = (name: string, ...more: Field[]): Field =>
    findStatistic(name, 1 + more.length)(new Stages(rows, SILENT), field, ...more);
  const quartile = (share: string): Field =>
    of('quantile', result('DOUBLE', literal(share, 'DOUBLE')));
  return {
    count: of('count'),
    ...(remote && { missing: result('BIGINT', aggregate('count', [], isMissing(value))) }),
    ...((remote || !isNumeric(column)) && { distinct: of('count_distinct') }),
    ...(isMeasurable(column) && { min: of('min'), max: of('max') }),
    ...((isNumeric(column) || column.type === 'boolean') && { mean: of('mean') }),
    ...(isNumeric(column) && { std: of('std') }),
    ...(isNumeric(column) &&
      remote && { p25: quartile('0.25'), median: quartile('0.5'), p75: quartile('0.75') })
  };
}

/** From a batch's counts. `top` is the commonest text, or the first of several, after its count. */
function totalsOf(counts: DataFrame): Record<string, Field> {
  const [{ column, value }, count] = [counts.field('value'), counts.field('count').value];
  const rank = cast(binary(integer(Number(COUNT_CEILING)), '-', count), 'VARCHAR');
  return {
    count: result('HUGEINT', aggregate('sum', [count])),
    distinct: result('BIGINT', aggregate('count')),
    top: result('VARCHAR', aggregate('min', [binary(rank, '||', asText(value, column))]))
  };
}

/** The commonest text and its count, in a form that a source can run. */
function commonest(frame: DataFrame, field: Field): DataFrame {
  const counts = batchCounts(frame, [asTextField(['top', field])]);
  return sortBy(counts, [{ name: 'count', descending: true }])
    .slice(0, 1)
    .withNames(['top', 'top_count']);
}

/** Whether a column's values are finite, and stay distinct as floats. */
function fitsFloats(column: Column, { min, max }: Profile): boolean {
  const limit = column.type === 'float' ? Infinity : 10 ** (15 - scaleOf(column));
  return [min, max].every(end => Math.abs(Number(end)) < limit);
}

/** Whether DuckDB is likely to count a long column's values sooner than we would sort them. */
async function repeatsOften(frame: DataFrame, { value }: Field): Promise<boolean> {
  const [count, distinct] = await aggregatesOf(frame.slice(0, SAMPLED_ROWS), [
    aggregate('count', [value]),
    aggregate('count_distinct', [value])
  ]);
  return Number(distinct) < Number(count) / 2;
}

async function addQuartiles(
  frame: DataFrame,
  batch: readonly Field[],
  profiles: Profile[]
): Promise<void> {
  const quartiles = profiles.map(({ count }) => new Quartiles(Number(count)));
  const isLong = batch.length === 1 && quartiles[0].count > 4 * SAMPLED_ROWS;
  const repeats = isLong && (await repeatsOften(frame, batch[0]));
  const fills = profiles.map((each, index) =>
    !repeats && Number(each.count) <= MAX_SORTED_VALUES && fitsFloats(batch[index].column, each)
      ? fillBySorting
      : fillFromCounts
  );
  for (const fill of new Set(fills)) {
    const isOwn = (_: unknown, index: number): boolean => fills[index] === fill;
    await fill(frame, batch.filter(isOwn), quartiles.filter(isOwn));
  }
  quartiles.forEach(({ distinct, values }, index) => {
    const [p25, median, p75] = values.map(String);
    Object.assign(profiles[index], { distinct: String(distinct), p25, median, p75 });
  });
}
