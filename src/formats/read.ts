import type { BigIntStats } from 'node:fs';
import type { Content } from '../runtime/content';
import { versionOfStat } from '../runtime/files';
import { formatOf } from '../base/mime';
import type { Log } from '../runtime/log';
import { LiquerError } from '../base/errors';
import type { DataFrame } from '../dataframe/dataframe';
import { startsWith } from './text/encoding';
import type { ReadOptions } from '../dataframe/read-options';
import { CSV } from './csv/format';
import { formatFor, READ_EXTENSIONS } from './extensions';
import type { Format } from './format';
import { JSON_DOCUMENT } from './json/format';
import { keptOrConverted } from './kept/tables';
import { FORMATS } from './registry';
import { gunzipped } from './unpacking';

/** Read a table in the stated format, else the one that its bytes or name show, else as CSV. */
export async function readDataFrame(
  packed: Content,
  stated: string | undefined,
  options: ReadOptions,
  log: Log
): Promise<DataFrame> {
  const format = stated?.toLowerCase().replace(/^\.|\.gz$/g, '');
  if (format && !READ_EXTENSIONS.includes(format)) {
    throw new LiquerError(
      `Cannot read a table as "${stated}". The formats are ${READ_EXTENSIONS.join(', ')}.`
    ).withUrlHint('A "-" in a file name is written ~_.');
  }
  const extension = format || formatOf(packed.name.replace(/(?<=^https?:.*?)[?#].*/i, ''));
  const before = packed.stat();
  const read = (content: Content, log: Log): Promise<DataFrame> =>
    detectFormat(content, extension).read!(content, options, log);
  try {
    return await keptOrConverted(packed, extension, options, log, async log =>
      read(await gunzipped(packed, read), log)
    );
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

/** The format to read with. It always has a reader. */
function detectFormat(content: Content, extension: string | undefined): Format {
  const named = formatFor(extension);
  const signed = FORMATS.filter(
    ({ read, signature }) => read && signature && startsWith(content, signature)
  );
  // Formats may share a signature, as all zip files do. Then the name decides.
  if (signed.length > 0) return signed.find(format => format === named) ?? signed[0];
  if (named?.read) return named;
  const looksLikeJson = /^\s*(\[\s*[[{]|\{\s*")/.test(Buffer.from(content.head(100)).toString());
  return looksLikeJson ? JSON_DOCUMENT : CSV;
}
