import type { Content } from '../../engine/content';
import { formatOf } from '../../engine/mime';
import type { Log } from '../../engine/state-type';
import { LiquerError } from '../../query/errors';
import type { DataFrame } from '../dataframe';
import { gunzipped, startsWith } from './encoding';
import type { ReadOptions } from './options';

type Reader = (content: Content, options: ReadOptions, log: Log) => Promise<DataFrame>;

const delimited =
  (separator: string): Reader =>
  async (content, options, log) =>
    (await import('./csv')).readCsv(content, separator, options, log);
const workbook: Reader = async (...given) => (await import('./xlsx')).readWorkbook(...given);
const arrow: Reader = async (content, _, log) => (await import('./arrow')).readArrow(content, log);
const jsonLines: Reader = async (...given) => (await import('./json')).readJsonLines(...given);

const READERS: Readonly<Record<string, Reader>> = {
  csv: delimited(','),
  tsv: delimited('\t'),
  json: async (...given) => (await import('./json')).readJson(...given),
  jsonl: jsonLines,
  ndjson: jsonLines,
  parquet: async content => (await import('./parquet')).readParquet(content),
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
  const content = await gunzipped(packed);
  const named = format || formatOf(content.name.replace(/(?<=^https?:.*?)[?#].*/i, '')) || '';
  const signed = SIGNATURES.find(([signature]) => startsWith(content, signature))?.[1];
  const looksLikeJson = /^\s*(\[\s*[[{]|\{\s*")/.test(Buffer.from(content.head(100)).toString());
  const guessed = looksLikeJson ? 'json' : 'csv';
  return READERS[signed ?? (READ_FORMATS.includes(named) ? named : guessed)](content, options, log);
}
