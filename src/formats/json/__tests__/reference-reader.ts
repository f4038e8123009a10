// The simplest reader of JSON tables: JSON.parse, and the typing that JavaScript values get.
import { isPlainObject, parseJson } from '../../../base/json';
import { LiquerError } from '../../../base/errors';
import { uniqueNames } from '../../../plan/column';
import { SILENT } from '../../../runtime/log';
import { CellKinds } from '../../inference/cells';
import { DATE_SPELLINGS } from '../../inference/dates';
import { typeRows } from '../../inference/typing';

/** Before every key, so that JavaScript keeps "2021" in its place. */
const MARK = '\ue000';
const unmarked = text => text.replaceAll(MARK, '');
const entriesOf = object => Object.entries(object).map(([key, value]) => [unmarked(key), value]);

export function parse(text: string) {
  const words = { NaN: 'null', Infinity: '1e999' };
  const mended = text.replace(
    /"(?:[^"\\]|\\.)*"(\s*:)?|(?<![\w.+])(NaN|Infinity)(?!\w)/g,
    (token, colon, word) => (word ? words[word] : colon ? `"${MARK}${token.slice(1)}` : token)
  );
  try {
    return parseJson(mended) as unknown[];
  } catch {
    throw new LiquerError('not valid JSON');
  }
}

/** Each row as its keys and values. */
export function rowsOf(items: unknown[]) {
  return items.map(item => {
    if (isPlainObject(item)) return entriesOf(item);
    return item === null ? [] : Object.entries(Array.isArray(item) ? item : [item]);
  });
}

export function tableOf(rows, options = {}) {
  const maps: Map<string, unknown>[] = rows.map(row => new Map(row));
  const keys = [...new Set(maps.flatMap(row => [...row.keys()]))];
  if (keys.length === 0) throw new LiquerError('The data has no columns');
  const kinds = keys.map(() => new CellKinds());
  const texts = maps.map(row =>
    keys.map((key, index) => {
      const text = kinds[index].text(row.get(key));
      return text && unmarked(Buffer.from(text).toString());
    })
  );
  const columns = uniqueNames(keys).map((name, index) =>
    new Set(
      maps.flatMap(row =>
        row.get(keys[index]) == null ? [] : typeof row.get(keys[index]) === 'string'
      )
    ).size > 1
      ? { name, candidates: [] }
      : kinds[index].hint(name, DATE_SPELLINGS)
  );
  return typeRows([texts], { columns, sample: texts, options, normalizesText: true }, SILENT);
}
