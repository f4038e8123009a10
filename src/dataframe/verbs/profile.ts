// The step `describe`. The step `describe_df`, which follows pandas, is in describe.ts.
import { columnOf, isNumeric, isMeasurable } from '../../plan/column';
import { aggregate, asText, at, isMissing, literal, not } from '../../plan/expression';
import { leavesOf, mapAggregates } from '../../plan/walk';
import { SILENT } from '../../runtime/log';
import { DataFrame, type Field } from '../dataframe';
import { findStatistic } from '../formula/functions';
import { result } from '../formula/operands';
import { Stages } from '../formula/stages';
import { fromTextRows } from '../text-rows';
import { groupAll, rowCount } from './group';
import { sortBy } from './order';
import { stackColumns } from './reshape';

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
type Profile = Partial<Record<keyof typeof LAYOUT, string | null>>;

/** Quantiles and distinct counts hold their values in memory, so one statement reads at most this many. */
const MAX_CELLS_PER_SCAN = 2_000_000;

/** A row for each column: its type, its missing and distinct values, and what suits the type. */
export async function profile(frame: DataFrame): Promise<DataFrame> {
  const profiles = new Map<string, Profile>();
  for (const fields of await batchesOf(frame)) {
    const found = await profilesOf(frame, fields);
    fields.forEach(({ column: { name, type } }, index) =>
      profiles.set(name, { column: name, type, ...found[index] })
    );
  }
  const columns = Object.entries(LAYOUT).map(([name, sql]) => columnOf(name, sql));
  const rowOf = (found: Profile) => columns.map(({ name }) => found[name as keyof Profile]);
  return fromTextRows([frame.columns.map(({ name }) => rowOf(profiles.get(name)!))], columns);
}

/** The columns to read together. Those of a batch have one type, so they can be stacked. */
async function batchesOf(frame: DataFrame): Promise<Field[][]> {
  // A source computes one column's statistics itself, but would have to send its rows to be stacked.
  const isRemote = leavesOf(frame.plan).some(leaf => leaf.kind === 'source');
  const rows = isRemote ? Infinity : await frame.count();
  const size = Math.floor(MAX_CELLS_PER_SCAN / Math.max(1, rows));
  const batches: Field[][] = [];
  const lastOfType = new Map<string, Field[]>();
  for (const field of frame.fields) {
    const type = JSON.stringify({ ...field.column, name: '' });
    const last = lastOfType.get(type);
    if (last && last.length < size) last.push(field);
    else lastOfType.set(type, batches[batches.push([field]) - 1]);
  }
  return batches;
}

/** Several columns are stacked and grouped by their position, so the statement does not grow with their number. */
async function profilesOf(frame: DataFrame, fields: readonly Field[]): Promise<Profile[]> {
  const column = { ...fields[0].column, name: 'value' };
  const rows =
    fields.length === 1
      ? frame.project([{ column, value: fields[0].value }])
      : stackColumns(
          frame,
          [],
          fields.map(({ value }, index) => [String(index), value]),
          [columnOf('position', 'VARCHAR'), column]
        );
  const [keys, field] = [rows.fields.slice(0, -1), rows.field('value')];
  const wanted = Object.entries(statisticsOf(rows, field));
  const texts = wanted.map(([name, each]) => asTextField(name, each));
  // A table with no rows gives no group for any position.
  const profiles = fields.map((): Profile => ({ count: '0', missing: '0', distinct: '0' }));
  const read = async (results: DataFrame): Promise<void> => {
    for (const row of await results.run()) {
      const found = profiles[keys.length > 0 ? Number(row[0]) : 0];
      for (const [index, value] of row.entries())
        if (index >= keys.length && value !== null)
          found[results.columns[index].name as keyof Profile] = String(value);
    }
  };
  await read(groupAll(rows, keys, texts));
  if (!isMeasurable(column)) await read(commonest(rows, keys, field));
  return profiles;
}

const asTextField = (name: string, { column, value }: Field): Field => ({
  column: columnOf(name, 'VARCHAR'),
  value: asText(value, column)
});

function statisticsOf(frame: DataFrame, field: Field): Record<string, Field> {
  const { column, value } = field;
  const of = (name: string, ...more: Field[]): Field =>
    findStatistic(name, 1 + more.length)(new Stages(frame, SILENT), field, ...more);
  const quartile = (share: string): Field => {
    const found = of('quantile', result('DOUBLE', literal(share, 'DOUBLE')));
    return { ...found, value: mapAggregates(found.value, call => ({ ...call, name: 'quartile' })) };
  };
  return {
    count: of('count'),
    missing: result('BIGINT', aggregate('count', [], isMissing(value))),
    distinct: of('count_distinct'),
    ...(isMeasurable(column) && { min: of('min'), max: of('max') }),
    ...((isNumeric(column) || column.type === 'boolean') && { mean: of('mean') }),
    ...(isNumeric(column) && {
      std: of('std'),
      p25: quartile('0.25'),
      median: quartile('0.5'),
      p75: quartile('0.75')
    })
  };
}

/** For each value of the keys, the commonest text and its count. Of several, the first by the alphabet. */
function commonest(frame: DataFrame, keys: readonly Field[], field: Field): DataFrame {
  const counts = groupAll(
    frame.filter(not(isMissing(field.value))),
    [...keys, asTextField('top', field)],
    [{ ...rowCount(), column: columnOf('top_count', 'BIGINT') }]
  );
  const sorted = sortBy(counts, [{ name: 'top_count', descending: true }]);
  if (keys.length === 0) return sorted.slice(0, 1);
  return sorted.derive({ kind: 'distinct', input: sorted.plan, keys: [at(0)], width: 3 });
}
