import type { BigIntStats } from 'node:fs';
import type { Content } from '../runtime/content';
import { versionOfStat } from '../runtime/files';
import { formatOf } from '../base/mime';
import type { Log } from '../runtime/log';
import { LiquerError } from '../base/errors';
import type { DataFrame } from '../dataframe/dataframe';
import { startsWith } from './text/encoding';
import type { ReadOptions } from '../dataframe/read-options';
import { gunzipped } from './unpacking';

type Reader = (content: Content, options: ReadOptions, log: Log) => Promise<DataFrame>;

const delimited =
  (separator: string): Reader =>
  async (content, options, log) =>
    (await import('./csv/read')).readCsv(content, separator, options, log);
const workbook: Reader = async (...given) => (await import('./xlsx/read')).readWorkbook(...given);
const arrow: Reader = async (content, _, log) =>
  (await import('./arrow/read')).readArrow(content, log);
const jsonLines: Reader = async (...given) => (await import('./json/read')).readJsonLines(...given);

const READERS: Readonly<Record<string, Reader>> = {
  csv: delimited(','),
  tsv: delimited('\t'),
  json: async (...given) => (await import('./json/read')).readJson(...given),
  jsonl: jsonLines,
  ndjson: jsonLines,
  parquet: async content => (await import('./parquet/read')).readParquet(content),
  arrow,
  feather: arrow,
  xlsx: workbook,
  xls: workbook
};

export const READ_FORMATS = Object.keys(READERS);

/** First bytes that settle a file's format, whatever its name says. */
const SIGNATURES: readonly [string, string][] = [
  ['5041523115', 'parquet'],
  ['4152524f573100', 'arrow'],
  ['504b0304', 'xlsx'],
  ['d0cf11e0', 'xls']
];

/** Read a table in the stated format, else the one that its bytes or name show, else as CSV. */
export async function readDataFrame(
  packed: Content,
  stated: string | undefined,
  options: ReadOptions,
  log: Log
): Promise<DataFrame> {
  const format = stated?.toLowerCase().replace(/^\.|\.gz$/g, '');
  if (format && !READ_FORMATS.includes(format)) {
    throw new LiquerError(
      `Cannot read a table as "${stated}". The formats are ${READ_FORMATS.join(', ')}. A "-" in a file name is written ~_.`
    );
  }
  const before = packed.stat();
  try {
    return await readAs(await gunzipped(packed), format, options, log);
  } finally {
    checkUnchanged(packed, before, log);
  }
}

/** Rows from before and after a change must not be mixed. A log that only grows is let through. */
function checkUnchanged(content: Content, before: BigIntStats | undefined, log: Log): void {
  const after = content.stat();
  if (versionOfStat(before) === versionOfStat(after)) return;
  if (before && after && after.ino === before.ino && after.size > before.size)
    log.warn(`${content.name} grew while it was read, so rows may be missing or cut short.`);
  else throw new LiquerError(`${content.name} changed while it was read. Run the query again.`);
}

function readAs(
  content: Content,
  format: string | undefined,
  options: ReadOptions,
  log: Log
): Promise<DataFrame> {
  const named = format || formatOf(content.name.replace(/(?<=^https?:.*?)[?#].*/i, '')) || '';
  const signed = SIGNATURES.find(([signature]) => startsWith(content, signature))?.[1];
  const looksLikeJson = /^\s*(\[\s*[[{]|\{\s*")/.test(Buffer.from(content.head(100)).toString());
  const guessed = looksLikeJson ? 'json' : 'csv';
  return READERS[signed ?? (READ_FORMATS.includes(named) ? named : guessed)](content, options, log);
}
