// Finds the table in a JSON document: a list of rows, a Table Schema's `data`, pandas' "split" or
// "columns" form, GeoJSON's features, a list of records under some path, or an object of lists.
import { findingOf, LiquerError, messageOf } from '../../base/errors';
import { isPlainObject } from '../../base/json';
import type { Content } from '../../runtime/content';
import type { Log } from '../../runtime/log';
import { labelledNames, rowCountOf } from '../objects/columns';
import { listed, tableOption } from '../table-choice';
import { JsonFaultError, MAX_COLUMNS, tooManyColumns } from './faults';
import { BEGIN_ARRAY, BEGIN_OBJECT } from './wasm';
import type { Member, Members, Outliner } from './outline';
import {
  holdsRecords,
  likeliest,
  memberAt,
  membersOf,
  MAX_SEARCHED_MEMBERS,
  recordLists
} from './paths';
import type { ReadContext, RowSpan } from './rows';
import type { DeclaredColumns } from './schema';
import { Transposer } from './transpose';

const MAX_OFFERED_PATHS = 4;

/** A member such as `schema` or `columns` is parsed whole. One that is larger is taken for data. */
const MAX_METADATA_BYTES = 16e6;

/** The value of the option `table` that names the document itself. */
const ROOT_PATH = '.';

/** A list of rows, in the document or in a file that was made from it. */
export interface FoundRows extends RowSpan {
  readonly content: Content;
}

/** The rows of a document that is a list. The outliner stands at its start. */
export async function rowsOfList(
  content: Content,
  outliner: Outliner,
  context: ReadContext
): Promise<FoundRows> {
  const whole = { content, start: outliner.offset, end: content.size };
  const { table } = context.options;
  if (table === ROOT_PATH) return whole;
  if (table !== undefined) {
    const items = await outliner.items(place => place < MAX_SEARCHED_MEMBERS);
    return rowsAtPath(content, outliner, items, table, context);
  }
  // Some services answer with [metadata, [records]]. Any other list is ruled out by its first
  // items, without being walked to its end.
  const parts = [BEGIN_OBJECT, BEGIN_ARRAY];
  let count = 0;
  const items = await outliner
    .items((place, byte) => byte === parts[(count = place + 1) - 1])
    .catch((error: unknown) => {
      if (!(error instanceof JsonFaultError)) throw error;
    });
  const records = items?.get('1');
  if (count !== parts.length || !records || !holdsRecords(records)) return whole;
  await outliner.checkEnd();
  context.log.warn(
    `${content.name}: the rows were read from its second item, and nothing else. The option table=0 reads the first.`,
    { code: 'rows-from-second-item', file: content.name, options: ['table=0'] }
  );
  return rowsInMember(content, records);
}

/** The rows of a document that is an object with these members. */
export function rowsOfObject(
  content: Content,
  outliner: Outliner,
  members: Members,
  context: ReadContext
): Promise<FoundRows> {
  const { table } = context.options;
  if (table === ROOT_PATH) return transposed(content, members);
  return table === undefined
    ? findRows(content, outliner, members, '', context.log)
    : rowsAtPath(content, outliner, members, table, context);
}

async function rowsAtPath(
  content: Content,
  outliner: Outliner,
  members: Members,
  path: string,
  { log }: ReadContext
): Promise<FoundRows> {
  const member = await memberAt(content.name, outliner, members, path);
  if (member.kind === 'list') return rowsInMember(content, member);
  return findRows(content, outliner, await membersOf(outliner, member), `${path}.`, log);
}

async function findRows(
  content: Content,
  outliner: Outliner,
  members: Members,
  prefix: string,
  log: Log
): Promise<FoundRows> {
  const heading = (key: string): unknown => {
    const member = members.get(key);
    return member && member.end - member.start <= MAX_METADATA_BYTES
      ? outliner.valueOf(member)
      : undefined;
  };
  const data = members.get('data');
  if (data?.kind === 'list') {
    const schema = members.get('schema')?.kind === 'object' && heading('schema');
    if (isPlainObject(schema) && Array.isArray(schema.fields)) {
      const fields = schema.fields.filter(isPlainObject);
      return rowsInMember(content, data, {
        types: new Map(fields.map(f => [String(f.name), f.type]))
      });
    }
    const names = data.lists === data.items && heading('columns');
    if (Array.isArray(names)) return splitRows(content, names.map(String), data, members);
  }
  const features = members.get('features');
  if (
    features?.kind === 'list' &&
    members.get('type')?.kind === 'single' &&
    heading('type') === 'FeatureCollection'
  ) {
    log.info(`${content.name}: the rows were read from "${prefix}features".`, {
      code: 'rows-from-features',
      file: content.name
    });
    return rowsInMember(content, features);
  }
  const found = await recordLists(outliner, members, prefix);
  if (found.length === 0) return transposed(content, members);
  if (areColumns(members)) {
    log.warn(
      `${content.name}: its lists were read as columns. The option ${tableOption(found[0].path)} reads that list's records.`,
      { code: 'lists-as-columns', file: content.name, options: [`table=${found[0].path}`] }
    );
    return transposed(content, members);
  }
  const { path, member } = likeliest(content.name, found);
  const others = found.flatMap(other => (other.path === path ? [] : other.path));
  const choice =
    others.length > 0
      ? `table= also picks another list: ${listed(others)}.`
      : `table=${ROOT_PATH} makes a column of each top-level key instead, with a row for each item if one holds a list.`;
  const offered = [path, ...(others.length > 0 ? others.slice(0, MAX_OFFERED_PATHS) : [ROOT_PATH])];
  log[members.size > 1 || others.length > 0 ? 'warn' : 'info'](
    `${content.name}: the rows were read from "${path}", and nothing else. The option ${tableOption(path)} settles that; ${choice}`,
    { code: 'rows-from-path', file: content.name, options: offered.map(name => `table=${name}`) }
  );
  return rowsInMember(content, member);
}

/** Whether members look like columns: lists of one length, not all of records, and no objects. */
function areColumns(members: Members): boolean {
  const all = [...members.values()];
  const lists = all.filter(({ kind }) => kind === 'list');
  return (
    lists.length > 1 &&
    lists.every(({ items }) => items === lists[0].items) &&
    lists.some(list => list.items > 0 && !holdsRecords(list)) &&
    all.every(({ kind }) => kind !== 'object')
  );
}

function rowsInMember(
  content: Content,
  { start, end }: Member,
  heading?: DeclaredColumns
): FoundRows {
  return { content, start, end, heading };
}

function rowsInScratchFile(content: Content, heading: DeclaredColumns): FoundRows {
  return { content, start: 0, end: content.size, heading };
}

/**
 * pandas' "split" form: `columns`, `index` and `data`. The index is a column unless it is 0, 1, 2….
 */
async function splitRows(
  content: Content,
  given: string[],
  data: Member,
  members: Members
): Promise<FoundRows> {
  const labels = members.get('index');
  if (labels?.kind !== 'list' || labels.isRangeIndex)
    return rowsInMember(content, data, { names: labelledNames(given, false) });
  const rows = await (await Transposer.of(content)).ofSplit(labels, data);
  return rowsInScratchFile(rows, { names: labelledNames(given, true), firstUnnamed: given.length });
}

/** Reads each member as a column, by way of a scratch file of rows. */
async function transposed(content: Content, members: Members): Promise<FoundRows> {
  if (members.size === 0) throw new LiquerError('The data has no columns');
  if (members.size > MAX_COLUMNS) throw tooManyColumns(content.name);
  const [names, columns] = [[...members.keys()], [...members.values()]];
  if (columns.every(({ kind }) => kind === 'object')) {
    const { rows, hasLabels } = await (await Transposer.of(content)).ofLabelled(columns);
    return rowsInScratchFile(rows, { names: labelledNames(names, hasLabels) });
  }
  let count;
  try {
    count = rowCountOf(
      columns.map(({ kind, items }, index) => ({
        name: names[index],
        length: kind === 'list' ? items : undefined,
        isObject: kind === 'object'
      }))
    );
  } catch (error) {
    const parts = names.filter((_, index) => columns[index].kind !== 'single');
    throw new LiquerError(
      `${messageOf(error)}. The option table= reads one part of ${content.name}: ${listed(parts)}.`
    ).withFinding(findingOf(error));
  }
  return rowsInScratchFile(await (await Transposer.of(content)).ofLists(columns, count), { names });
}
