// Finds the table in a JSON document that is an object.
import { LiquerError } from '../../base/errors';
import { isPlainObject } from '../../base/json';
import type { Content } from '../../runtime/content';
import type { Log } from '../../runtime/log';
import { labelledNames, rowCountOf } from '../objects/columns';
import { MOST_COLUMNS, TOO_WIDE } from './faults';
import type { Member, Members } from './outline';
import type { RowSpan } from './rows';
import type { Heading } from './shape';
import { Transposer } from './transpose';

/** A member that is larger is data, whatever its key. */
const MOST_HEADING_BYTES = 16e6;

/** A list of rows, in the document or in a file that was made from it. */
export interface FoundRows extends RowSpan {
  readonly content: Content;
}

export async function findRows(
  content: Content,
  members: Members,
  valueOf: (member: Member) => unknown,
  log: Log
): Promise<FoundRows> {
  const heading = (key: string): unknown => {
    const member = members.get(key);
    return member && member.end - member.start <= MOST_HEADING_BYTES ? valueOf(member) : undefined;
  };
  const data = members.get('data');
  if (data?.kind === 'list') {
    const schema = members.get('schema')?.kind === 'object' && heading('schema');
    if (isPlainObject(schema) && Array.isArray(schema.fields)) {
      const fields = schema.fields.filter(isPlainObject);
      return rowsAt(content, data, { types: new Map(fields.map(f => [String(f.name), f.type])) });
    }
    const names = data.lists === data.items && heading('columns');
    if (Array.isArray(names)) return splitRows(content, names.map(String), data, members);
  }
  const lists = [...members].filter(([, { kind }]) => kind === 'list');
  const [[key, records] = [], other] = lists.filter(
    ([, { items, objects }]) => items > 0 && objects === items
  );
  const areColumns =
    lists.length > 1 && lists.every(([, { items }]) => items === lists[0][1].items);
  if (!records || other || areColumns) return transposed(content, members);
  log[members.size > 1 ? 'warn' : 'info'](
    `${content.name}: the rows were read from "${key}", and nothing else.`
  );
  return rowsAt(content, records);
}

function rowsAt(content: Content, { start, end }: Member, heading?: Heading): FoundRows {
  return { content, start, end, heading };
}

function rowsOf(content: Content, heading: Heading): FoundRows {
  return { content, start: 0, end: content.size, heading };
}

/** pandas' "split" form. */
async function splitRows(
  content: Content,
  given: string[],
  data: Member,
  members: Members
): Promise<FoundRows> {
  const labels = members.get('index');
  if (labels?.kind !== 'list' || labels.isCount)
    return rowsAt(content, data, { names: labelledNames(given, false) });
  const rows = await (await Transposer.of(content)).ofSplit(labels, data);
  return rowsOf(rows, { names: labelledNames(given, true), firstUnnamed: given.length });
}

async function transposed(content: Content, members: Members): Promise<FoundRows> {
  if (members.size === 0) throw new LiquerError('The data has no columns');
  if (members.size > MOST_COLUMNS) throw new LiquerError(`${content.name}: ${TOO_WIDE}`);
  const [names, columns] = [[...members.keys()], [...members.values()]];
  if (columns.every(({ kind }) => kind === 'object')) {
    const { rows, hasLabels } = await (await Transposer.of(content)).ofLabelled(columns);
    return rowsOf(rows, { names: labelledNames(names, hasLabels) });
  }
  const count = rowCountOf(
    columns.map(({ kind, items }, index) => ({
      name: names[index],
      length: kind === 'list' ? items : undefined,
      isObject: kind === 'object'
    }))
  );
  return rowsOf(await (await Transposer.of(content)).ofLists(columns, count), { names });
}
