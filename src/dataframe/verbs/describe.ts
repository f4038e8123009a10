// The step `describe_df`. The step `describe` is in profile.ts.
import { columnOf, isNumeric, uniqueNames } from '../../plan/column';
import { Table } from '../database';
import { DataFrame, type Field } from '../dataframe';
import { aggregate, cast, float } from '../../plan/expression';
import { group, rowCount, aggregatesOf } from './group';
import { sortBy } from './order';
import { SILENT } from '../../runtime/log';
import { findStatistic } from '../formula/functions';
import { result } from '../formula/operands';
import { Stages } from '../formula/stages';
import { toText } from './convert';

/** A quantile holds its whole column in memory, so only this many columns are read by one statement. */
const COLUMNS_PER_PASS = 4;

const statisticNamed =
  (name: string, ...shares: number[]) =>
  (stages: Stages, field: Field) =>
    findStatistic(name, 1 + shares.length)(
      stages,
      field,
      ...shares.map(share => result('DOUBLE', float(share)))
    );

const NUMERIC = {
  count: statisticNamed('count'),
  mean: statisticNamed('mean'),
  std: statisticNamed('std'),
  min: statisticNamed('min'),
  '25%': statisticNamed('quantile', 0.25),
  '50%': statisticNamed('quantile', 0.5),
  '75%': statisticNamed('quantile', 0.75),
  max: statisticNamed('max')
};

/** Statistics of the numeric columns, or if there are none, of all; as pandas lays them out. */
export async function describe(frame: DataFrame): Promise<DataFrame> {
  const numeric = frame.fields.filter(field => isNumeric(field.column));
  const fields = numeric.length > 0 ? numeric : frame.fields;
  const labels = numeric.length > 0 ? Object.keys(NUMERIC) : ['count', 'unique', 'top', 'freq'];
  const results: (string | null)[][] = [];
  for (let at = 0; at < numeric.length; at += COLUMNS_PER_PASS)
    results.push(...(await ofNumbers(frame, numeric.slice(at, at + COLUMNS_PER_PASS))));
  if (numeric.length === 0) for (const field of fields) results.push(await ofOthers(frame, field));

  const rows = labels.map((label, index) => [label, ...results.map(result => result[index])]);
  const names = uniqueNames([...fields.map(field => field.column.name), 'index']);
  const columns = [names.pop()!, ...names].map(name => columnOf(name, 'VARCHAR'));
  const text = DataFrame.ofTable(await Table.fromText([rows], columns.length), columns);
  if (numeric.length === 0) return text;
  const [index, ...values] = text.fields;
  const numbers = values.map(({ column, value }) => ({
    column: columnOf(column.name, 'DOUBLE'),
    value: cast(value, 'DOUBLE')
  }));
  return text.project([index, ...numbers]);
}

async function ofNumbers(frame: DataFrame, fields: Field[]): Promise<(string | null)[][]> {
  const stages = new Stages(frame, SILENT);
  const statistics = fields.map(({ value }) =>
    Object.values(NUMERIC).map(apply =>
      cast(apply(stages, result('DOUBLE', cast(value, 'DOUBLE'))).value, 'VARCHAR')
    )
  );
  const found = (await aggregatesOf(frame, statistics.flat())) as (string | null)[];
  return statistics.map(own => found.splice(0, own.length));
}

async function ofOthers(frame: DataFrame, { column, value }: Field): Promise<(string | null)[]> {
  const groups = group(frame, [{ column: { ...column, name: 'value' }, value }], [rowCount()]);
  const counts = groups.project([toText(groups.fields[0]), groups.fields[1]]);
  const [present] = await aggregatesOf(frame, [aggregate('count', [value])]);
  const [top] = await sortBy(counts, [{ name: 'count', descending: true }]).rows({ limit: 1 });
  return [
    String(present),
    String(await counts.count()),
    top?.value ?? null,
    top ? String(top.count) : null
  ];
}
