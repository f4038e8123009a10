// The lists of records inside a JSON document, and the dotted paths that name them.
import { LiquerError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import { listed, severalTables } from '../table-choice';
import type { Member, Members, Outliner } from './outline';

/** An object with more members is not searched. It is data: a column, or records by their ids. */
export const MAX_SEARCHED_MEMBERS = 1000;
/** Each level is one more pass over the records. */
const MAX_DEPTH = 8;
const MAX_SEARCHED_OBJECTS = 2000;
/** Keys under which services describe their answer. */
const METADATA_KEY =
  /(^|\.)_?(meta|metadata|links|errors|warnings|messages|fields|columns|schema|facets|included|pagination|paging)(\.|$)/i;

interface RecordList {
  readonly path: string;
  readonly member: Member;
  readonly depth: number;
}

export const holdsRecords = ({ kind, items, objects }: Member): boolean =>
  kind === 'list' && items > 0 && objects === items;

export function membersOf(outliner: Outliner, { kind, start }: Member): Promise<Members> {
  outliner.seek(start);
  return kind === 'list'
    ? outliner.items(place => place < MAX_SEARCHED_MEMBERS)
    : outliner.members();
}

/** Finds the lists of records that are reached through objects alone, the outer ones first. */
export async function recordLists(
  outliner: Outliner,
  top: Members,
  prefix: string
): Promise<RecordList[]> {
  const found: RecordList[] = [];
  const objects = [{ members: top, prefix, depth: 0 }];
  for (const { members, prefix, depth } of objects) {
    const inner = [];
    for (const [key, member] of members) {
      if (holdsRecords(member)) found.push({ path: prefix + key, member, depth });
      const mayHold =
        member.kind === 'object' &&
        member.lists + member.objects > 0 &&
        member.items <= MAX_SEARCHED_MEMBERS;
      if (mayHold && depth < MAX_DEPTH && objects.length + inner.length < MAX_SEARCHED_OBJECTS)
        inner.push({
          members: await membersOf(outliner, member),
          prefix: `${prefix}${key}.`,
          depth: depth + 1
        });
    }
    if (
      depth === 0 &&
      arePandasColumns(
        members,
        inner.map(object => object.members)
      )
    )
      return [];
    objects.push(...inner);
  }
  return found;
}

/** Whether all members are objects with the same row labels, or with row numbers, as their keys. */
function arePandasColumns(members: Members, opened: readonly Members[]): boolean {
  const all = [...members.values()];
  if (
    opened.length === 0 ||
    all.some(({ kind, items }) => kind !== 'object' || items !== all[0].items)
  )
    return false;
  const labels = [...opened[0].keys()];
  if (labels.every(label => /^\d+$/.test(label))) return true;
  return (
    opened.length > 1 &&
    labels.length > 1 &&
    opened.every(other => labels.every(label => other.has(label)))
  );
}

/**
 * Picks the list that is most likely the table: one that is not metadata, then one at the top
 * level, then the longest. A tie is an error.
 */
export function likeliest(file: string, lists: readonly RecordList[]): RecordList {
  const scores: ((list: RecordList) => number)[] = [
    ({ path }) => Number(!METADATA_KEY.test(path)),
    ({ depth }) => Number(depth === 0),
    ({ member }) => member.items
  ];
  const best = scores.reduce((candidates, score) => {
    const most = candidates.reduce((most, list) => Math.max(most, score(list)), 0);
    return candidates.filter(list => score(list) === most);
  }, lists);
  if (best.length > 1)
    throw severalTables(
      file,
      lists.map(({ path }) => path)
    );
  return best[0];
}

/** The list or object at a path. A key may have dots of its own. */
export async function memberAt(
  file: string,
  outliner: Outliner,
  top: Members,
  path: string
): Promise<Member> {
  for (let [members, rest] = [top, path]; ;) {
    const keys = [...members].flatMap(([key, { kind }]) => (kind === 'single' ? [] : key));
    const [key] = keys
      .filter(key => `${rest}.`.startsWith(`${key}.`))
      .sort((a, b) => b.length - a.length);
    if (key === undefined) {
      const paths = keys.map(key => path.slice(0, path.length - rest.length) + key);
      const choice = paths.length > 0 ? ` The option table= may name: ${listed(paths)}.` : '';
      throw new LiquerError(
        `${file} has no list or object at "${path}".${didYouMean(path, paths)}${choice}`
      ).withFinding({ code: 'no-such-table', file });
    }
    if (key === rest) return members.get(key)!;
    [members, rest] = [await membersOf(outliner, members.get(key)!), rest.slice(key.length + 1)];
  }
}
