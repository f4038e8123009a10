// The step `describe`. The step `describe_df`, which follows pandas, is in describe.ts.
import { columnOf, isNumeric, isMeasurable } from '../../plan/column';
import { aggregate, asText, isMissing, literal, not, type Expression } from '../../plan/expression';
import { SILENT } from '../../runtime/log';
import { DataFrame, type Field } from '../dataframe';
import { findStatistic } from '../formula/functions';
import { result } from '../formula/operands';
import { Stages } from '../formula/stages';
import { fromTextRows } from '../text-rows';
import { aggregatesOf, groupAll, rowCount } from './group';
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
type Profile = Partial<Record<keyof typeof LAYOUT, string | null>>;

/** A row for each column: its type, its missing and distinct values, and what suits the type. */
export async function profile(frame: DataFrame): Promise<DataFrame> {
  const profiles: Profile[] = [];
  for (const field of frame.fields) profiles.push(await profileOf(frame, field));
  const columns = Object.entries(LAYOUT).map(([name, sql]) => columnOf(name, sql));
  return fromTextRows(
    [profiles.map(found => columns.map(({ name }) => found[name as keyof Profile]))],
    columns
  );
}

async function profileOf(frame: DataFrame, field: Field): Promise<Profile> {
  const { column, value } = field;
  const of = (name: string, ...more: Field[]): Field =>
    findStatistic(name, 1 + more.length)(new Stages(frame, SILENT), field, ...more);
  const quantile = (share: string): Field =>
    of('quantile', result('DOUBLE', literal(share, 'DOUBLE')));
  const hasOrder = isMeasurable(column);
  const wanted = {
    count: of('count'),
    missing: result('BIGINT', aggregate('count', [], isMissing(value))),
    distinct: of('count_distinct'),
    ...(hasOrder && { min: of('min'), max: of('max') }),
    ...((isNumeric(column) || column.type === 'boolean') && { mean: of('mean') }),
    ...(isNumeric(column) && {
      std: of('std'),
      p25: quantile('0.25'),
      median: of('median'),
      p75: quantile('0.75')
    })
  };
  const texts = Object.values(wanted).map((each): Expression => asText(each.value, each.column));
  const found = await aggregatesOf(frame, texts);
  const statistics = Object.fromEntries(
    Object.keys(wanted).map((name, index) => [name, found[index]])
  );
  return {
    column: column.name,
    type: column.type,
    ...statistics,
    ...(!hasOrder && (await commonest(frame, field)))
  };
}

async function commonest(frame: DataFrame, { column, value }: Field): Promise<Profile> {
  const key = { column: columnOf('value', 'VARCHAR'), value: asText(value, column) };
  const counts = groupAll(frame.filter(not(isMissing(value))), [key], [rowCount()]);
  const [top] = await sortBy(counts, [{ name: 'count', descending: true }])
    .slice(0, 1)
    .run();
  return top ? { top: String(top[0]), top_count: String(top[1]) } : {};
}
