import { LiquerError } from '../../../base/errors';
import { columnOf, uniqueNames } from '../../../plan/column';
import { aggregate, at, call, integer } from '../../../plan/expression';
import { shownText } from '../../../plan/shown';
import type { DataFrame } from '../../dataframe';
import { fromTextRows } from '../../text-rows';
import { convertTo, losslessType } from '../common-type';
import { groupAll } from '../group';
import { numbered } from '../order';
import { stackColumns } from '../reshape';
import type { TypeFinder } from './text-types';

const MAX_ROWS = 1000;
/** The length of the number before each name, which makes the names sort as their columns stand. */
const DIGITS = 7;

/**
 * The first column's values become the names, and the other names the first column. The cells get
 * the type that holds them all. If that is text, each new column gets the type of its own values.
 */
export async function transpose(input: DataFrame, findTypes: TypeFinder): Promise<DataFrame> {
  const isKnownTooLong = (input.knownCount ?? 0) > MAX_ROWS;
  const frame = isKnownTooLong ? input : await input.slice(0, MAX_ROWS + 1).materialize();
  if (frame.knownCount! > MAX_ROWS)
    throw new LiquerError(
      `transpose makes a column of each row, and takes at most ${MAX_ROWS.toLocaleString('en')} rows. Put head, filter or summarize before it.`
    ).withFinding({ code: 'too-many-columns' });

  const [first, ...others] = frame.fields;
  const shown = { column: columnOf('', 'VARCHAR'), value: shownText(first.value, first.column) };
  const headers = (await frame.project([shown]).run()).map(([text]) => String(text ?? ''));
  const [label, ...columns] = uniqueNames(['column', ...headers]).map(name =>
    columnOf(name, 'VARCHAR')
  );
  if (others.length === 0 || columns.length === 0)
    return fromTextRows([others.map(({ column }) => [column.name])], [label, ...columns]);

  const common = await losslessType(
    'cell',
    others.map(field => ({ frame, field }))
  );
  const [rows, number] = numbered(frame);
  const cells = stackColumns(
    rows,
    [{ column: columnOf('row', 'BIGINT'), value: number }],
    others.map((field, index) => [
      String(index).padStart(DIGITS, '0') + field.column.name,
      common.type === 'text' ? shownText(field.value, field.column) : convertTo(field, common)
    ]),
    [label, common]
  );
  const list = { column: columnOf('list', ''), value: aggregate('list_by', [at(2), at(0)]) };
  const turned = await groupAll(cells, [cells.fields[1]], [list])
    .project([
      { column: label, value: call('substring', at(0), integer(DIGITS + 1)) },
      ...columns.map(({ name }, index) => ({
        column: common.type === 'text' ? columnOf(name, 'VARCHAR') : { ...common, name },
        value: call('list_extract', at(1), integer(index + 1))
      }))
    ])
    .materialize();
  if (common.type !== 'text') return turned;

  const [names, ...fields] = turned.fields;
  const texts = turned.project(fields);
  const types = await findTypes(texts, texts);
  return turned.project([
    names,
    ...types.map(({ column, convert }, index) => ({ column, value: convert(fields[index].value) }))
  ]);
}
