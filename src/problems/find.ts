// problems/ finds what looks wrong in a table, for the step `problems`. A false alarm costs trust
// and a wrong fix costs data, so each rule keeps quiet where the values could be meant as they are.
//
// - This file looks at each column's count and extremes, which show the empty and constant ones.
// - texts.ts scans the text columns, for the rules in conversions.ts, placeholders.ts, spelling.ts
//   and slips.ts. codes.ts finds numbers such as -999, and repeats.ts finds repeated rows.
import type { DataFrame, Field } from '../dataframe/dataframe';
import { stepOn } from '../dataframe/findings';
import { forEachBatch, runByPosition, stack } from '../dataframe/profile/value-counts';
import { fromTextRows } from '../dataframe/text-rows';
import { columnOf, isNumeric } from '../plan/column';
import { aggregate, asText, binary, call, integer } from '../plan/expression';
import { codeProblems, mayBeCode } from './codes';
import type { Problem } from './problem';
import { repeatedRows } from './repeats';
import { textProblems } from './texts';

/** In fewer rows, one value throughout may be chance. */
const MIN_CONSTANT_ROWS = 20;
const MAX_EXAMPLE_LENGTH = 100;

/** The problems in the columns' order, and then those of whole rows. */
export async function findProblems(frame: DataFrame): Promise<Problem[]> {
  const rows = await frame.count();
  if (rows === 0) return [];
  const found: Problem[] = [];
  await forEachBatch(frame, async batch => {
    found.push(...(await problemsOf(frame, batch, rows)));
  });
  found.sort((a, b) => frame.indexOf(a.column!) - frame.indexOf(b.column!));
  const uniform = found.filter(({ code }) => code === 'empty' || code === 'constant');
  return [...found, ...(await repeatedRows(frame, new Set(uniform.map(one => one.column!))))];
}

async function problemsOf(frame: DataFrame, batch: Field[], rows: number): Promise<Problem[]> {
  const values = stack(frame, batch);
  const { column, value } = values.field('value');
  const ends = (['min', 'max'] as const).map(end => aggregate(end, [value]));
  const summaries = await runByPosition(values, [
    aggregate('count', [value]),
    binary(ends[0], '=', ends[1]),
    ...ends.map(end => call('left', asText(end, column), integer(MAX_EXAMPLE_LENGTH)))
  ]);
  const found: Problem[] = [];
  const suspects = batch.filter(({ column: { name } }, index) => {
    const [count = 0, isUniform, least, greatest] = summaries.get(index) ?? [];
    const isEmpty = Number(count) === 0 || (isUniform && least === '');
    if (!isEmpty && !(isUniform && Number(count) === rows && rows >= MIN_CONSTANT_ROWS))
      return isNumeric(column)
        ? [least, greatest].some(end => mayBeCode(Number(end)))
        : column.type === 'text';
    found.push({
      ...(isEmpty ? { code: 'empty' } : { code: 'constant', example: String(least) }),
      column: name,
      rows,
      // A table cannot lose its last column.
      steps: frame.columns.length > 1 ? [stepOn('drop', name)] : []
    });
    return false;
  });
  if (suspects.length === 0) return found;
  return found.concat(await (isNumeric(column) ? codeProblems : textProblems)(frame, suspects));
}

/** A row for each problem. Its fix is missing unless there is exactly one. */
export async function problems(frame: DataFrame): Promise<DataFrame> {
  const rows = (await findProblems(frame)).map(({ column, code, rows, example, steps }) => [
    column,
    code,
    String(rows),
    example,
    steps?.length === 1 ? steps[0] : null
  ]);
  const names = ['column', 'kind', 'rows', 'example', 'fix'];
  const columns = names.map(name => columnOf(name, name === 'rows' ? 'BIGINT' : 'VARCHAR'));
  return fromTextRows([rows], columns);
}
