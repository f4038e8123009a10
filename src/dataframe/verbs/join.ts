import { SILENT, type Log } from '../../runtime/log';
import { LiquerError } from '../../base/errors';
import { uniqueNames } from '../../plan/column';
import type { DataFrame, Field } from '../dataframe';
import { allOf, at, binary, call } from '../../plan/expression';
import type { JoinType } from '../../plan/plan';
import { convertTo, losslessType } from './common-type';

/**
 * Join on columns that both frames name alike. Rows keep the left's order; missing keys match
 * nothing; a right column whose name is taken gets `_right`.
 */
export async function join(
  left: DataFrame,
  right: DataFrame,
  type: JoinType,
  names: readonly string[],
  log: Log = SILENT
): Promise<DataFrame> {
  const inLeft = new Set(left.columns.map(column => column.name));
  const keys =
    names.length > 0
      ? names
      : right.columns.map(column => column.name).filter(name => inLeft.has(name));
  if (keys.length === 0)
    throw new LiquerError('The two dataframes have no column name in common. Rename one first.');
  const width = left.plan.width + right.plan.width;
  const shifted = right.columns.map((column, index) => ({
    column,
    value: at(left.plan.width + index)
  }));

  const fields: Field[] = left.fields;
  const tests = [];
  for (const name of keys) {
    const column = await losslessType(
      name,
      [left, right].map(frame => ({ frame, field: frame.field(name) }))
    );
    const sides = [left.field(name), shifted[right.indexOf(name)]];
    const types = sides.map(side => side.column.type);
    if (column.type === 'text' && types[0] !== types[1]) {
      log.warn(
        `The key "${name}" is ${types.join(' in one table and ')} in the other, so it was matched as text, in which 5 is neither 5.0 nor 005.`
      );
    }
    const [a, b] = sides.map(side => convertTo(side, column));
    tests.push(binary(a, '=', b));
    if (type === 'right' || type === 'outer')
      fields[left.indexOf(name)] = { column, value: call('coalesce', a, b) };
  }
  const added = shifted.filter(({ column }) => !keys.includes(column.name));
  const renamed = added.map(({ column }) =>
    inLeft.has(column.name) ? `${column.name}_right` : column.name
  );
  const unique = uniqueNames([...inLeft, ...renamed]).slice(inLeft.size);
  added.forEach(({ column, value }, index) =>
    fields.push({ column: { ...column, name: unique[index] }, value })
  );

  const joined = {
    kind: 'join',
    inputs: [left.plan, right.plan],
    type,
    on: allOf(tests),
    width
  } as const;
  return left.derive(
    {
      kind: 'project',
      input: joined,
      values: fields.map(field => field.value),
      width: fields.length
    },
    fields.map(field => field.column)
  );
}
