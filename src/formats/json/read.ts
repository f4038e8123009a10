import type { Content } from '../../runtime/content';
import { isPlainObject, parseJson } from '../../base/json';
import type { Log } from '../../runtime/log';
import { LiquerError, messageOf } from '../../base/errors';
import type { DataFrame } from '../../dataframe/dataframe';
import { DATE_SPELLINGS } from '../inference/dates';
import { asUtf8, wholeLines } from '../text/encoding';
import type { ReadOptions } from '../../dataframe/read-options';
import type { ColumnHint } from '../inference/evidence';
import {
  addLabelled,
  fromValues,
  KEEP_PLACE,
  RowCollector,
  type ValueReading
} from '../objects/read';

const MAX_JSON_BYTES = 500e6;

const STRING_OR_WORD = /"[^"\\]*(?:\\.[^"\\]*)*"(\s*:)?|-?Infinity|NaN/g;

/** Parse JSON with its keys in order, and with the NaN and Infinity that Python writes. */
function parse(text: string): unknown {
  if (!/"\d+"\s*:|NaN|Infinity/.test(text)) return parseJson(text);
  const mended = text.replace(STRING_OR_WORD, (token, colon) => {
    if (token[0] !== '"') return token === 'NaN' ? 'null' : token.replace('Infinity', '1e999');
    return colon && /^"\d+"/.test(token) ? `"${KEEP_PLACE}${token.slice(1)}` : token;
  });
  return parseJson(mended);
}

function readingOf(options: ReadOptions, log: Log): ValueReading {
  return { log, options, strings: DATE_SPELLINGS, rename: key => key.replace(KEEP_PLACE, '') };
}

function syntaxError(name: string, text: string, error: unknown, firstLine = 1): LiquerError {
  const message = messageOf(error);
  const excerpt = /, (?:\.\.\.)?"(.*)"(?:\.\.\.)? is not valid JSON$/s.exec(message)?.[1];
  const offset = Number(
    /position (\d+)/.exec(message)?.[1] ??
      (excerpt ? text.indexOf(excerpt) + Math.min(10, excerpt.length / 2) : text.length)
  );
  const line = firstLine + (text.slice(0, offset).match(/\r\n?|\n/g)?.length ?? 0);
  const hint = /,\s*[\]}]/.test(text.slice(Math.max(0, offset - 20), offset + 20))
    ? ' JSON allows no comma after the last item.'
    : '';
  return new LiquerError(
    `${name}, near line ${line}: not valid JSON. ${message.replace(/\s+/g, ' ')}.${hint}`
  );
}

/** Read a list of records, an object of columns, or a table with a schema. */
export async function readJson(raw: Content, options: ReadOptions, log: Log): Promise<DataFrame> {
  const content = await asUtf8(raw, options.encoding, log);
  if (content.size > MAX_JSON_BYTES) {
    throw new LiquerError(
      `${content.name} is over ${MAX_JSON_BYTES / 1e6} MB, the limit for JSON. Parquet and CSV have none.`
    );
  }
  const text = new TextDecoder().decode(content.bytes());
  if (text.trim() === '') throw new LiquerError(`${content.name} is empty`);
  let data;
  try {
    data = parse(text);
  } catch (error) {
    if (/^\s*\{.*\}\s*\r?\n\s*\{/.test(text.slice(0, 1e5)))
      return readJsonLines(content, { ...options, encoding: undefined }, log);
    throw syntaxError(content.name, text, error);
  }
  const reading = readingOf(options, log);
  if (!isPlainObject(data)) return fromValues(data, reading);
  if (isPlainObject(data.schema) && Array.isArray(data.schema.fields) && Array.isArray(data.data)) {
    return fromSchema(data.schema.fields, data.data, reading);
  }
  const { columns, data: rows } = data;
  if (Array.isArray(columns) && Array.isArray(rows) && rows.every(Array.isArray)) {
    const collector = new RowCollector();
    addLabelled(collector, columns.map(String), rows, Array.isArray(data.index) ? data.index : []);
    return collector.finish(reading);
  }
  const lists = Object.entries(data).filter((entry): entry is [string, unknown[]] =>
    Array.isArray(entry[1])
  );
  const [[key, records] = [], other] = lists.filter(
    ([, list]) => list.length > 0 && list.every(isPlainObject)
  );
  const areColumns =
    lists.length > 1 && lists.every(([, list]) => list.length === lists[0][1].length);
  if (records && !other && !areColumns) {
    log[Object.keys(data).length > 1 ? 'warn' : 'info'](
      `${content.name}: the rows were read from "${key}", and nothing else.`
    );
    return fromValues(records, reading);
  }
  return fromValues(data, reading);
}

function fromSchema(fields: unknown[], rows: unknown[], reading: ValueReading): Promise<DataFrame> {
  const types = new Map(
    fields.filter(isPlainObject).map(field => [String(field.name), field.type])
  );
  const collector = new RowCollector();
  for (const name of types.keys()) collector.declare(/^\d+$/.test(name) ? KEEP_PLACE + name : name);
  rows.forEach(row => collector.addItem(row));
  const refine = (hint: ColumnHint): ColumnHint => {
    const type = types.get(hint.name);
    if (type === 'string' && hint.candidates) return { name: hint.name, declared: 'VARCHAR' };
    if (type === 'number' && hint.declared === 'BIGINT')
      return { name: hint.name, declared: 'DOUBLE' };
    return type === 'number' && !hint.declared ? { name: hint.name } : hint;
  };
  return collector.finish({ ...reading, refine });
}

export async function readJsonLines(
  raw: Content,
  options: ReadOptions,
  log: Log
): Promise<DataFrame> {
  const content = await asUtf8(raw, options.encoding, log);
  const collector = new RowCollector();
  let number = 1;
  for await (const piece of wholeLines(content)) {
    const lines = new TextDecoder().decode(piece).split(/\r\n?|\n/);
    lines.forEach((line, index) => {
      try {
        if (line.trim() !== '') collector.addItem(parse(line));
      } catch (error) {
        throw syntaxError(content.name, line, error, number + index);
      }
    });
    number += lines.length - 1;
  }
  return collector.finish(readingOf(options, log));
}
