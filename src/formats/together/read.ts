// together/ reads many files as one table. Start at `readFiles`, which sorts them by format. Files
// of delimited text, or of JSON, are one scan with one body of evidence for the types (text.ts),
// unless they contradict each other (conflicts.ts). A kept scan is reused in part (earlier.ts).
// Small Parquet files are copied into one (parquet.ts). stack.ts unites what was read apart, and
// messages.ts merges the files' warnings.
import type { DataFrame } from '../../dataframe/dataframe';
import { SHEET_COLUMN, stacksSheets, type ReadOptions } from '../../dataframe/read-options';
import type { Content } from '../../runtime/content';
import { HeldLog, SILENT, type Log } from '../../runtime/log';
import { currentScope, withScope } from '../../runtime/scope';
import type { ScanResult } from '../columns/load';
import { CSV, PLAIN_TEXT, TSV } from '../csv/format';
import { formatFor } from '../extensions';
import { withGivenNames } from '../given-names';
import { JSON_DOCUMENT, JSON_LINES } from '../json/format';
import { keptTogether } from '../kept/tables';
import { PARQUET } from '../parquet/format';
import { extensionFor, readDataFrame } from '../read';
import {
  agreedOptions,
  conflictsIn,
  warnOfCase,
  warnOfConflicts,
  warnOfSeparators
} from './conflicts';
import type { EarlierScan, ScanRecord } from './earlier';
import { reportOnce } from './messages';
import { readSmallParquet } from './parquet';
import { asOnlyFile, stackParts, withLast, type Part } from './stack';
import { scanTogether } from './text';

const MAX_CONCURRENT_READS = 8;

interface FilesRequest {
  /** What messages call the files as a whole. */
  readonly name: string;
  /** What tells this choice of files from others in the cache folder, whichever files it has now. */
  readonly key: unknown;
  readonly format?: string;
  readonly options: ReadOptions;
}

/** Files as one table, with the column `FILE_NUMBER`. Columns are matched by name. */
export async function readFiles(
  contents: readonly Content[],
  request: FilesRequest,
  log: Log
): Promise<DataFrame> {
  const { format, options } = request;
  const kinds = contents.map(content => contents.length > 1 && kindOf(content, format));
  const filesOf = (kind: string): number[] => [...kinds.keys()].filter(at => kinds[at] === kind);
  const parts: Part[] = [];
  for (const kind of ['delimited', 'json']) {
    const files = filesOf(kind);
    if (files.length < 2) continue;
    const own = files.map(file => contents[file]);
    const read = (options: ReadOptions, log: Log): Promise<DataFrame> =>
      readText(own, { ...request, key: [request.key, kind], options }, log);
    const reread = (names: readonly string[]): Promise<DataFrame> =>
      read(withText(options, names), SILENT);
    parts.push({ files, frame: await read(options, log), reread });
  }
  const smallParquet = options.table || options.widths ? [] : filesOf('parquet');
  for (const { files, frame } of await readSmallParquet(contents, smallParquet, request, log))
    parts.push({ files, frame: withGivenNames(frame, options, contents[files[0]].name, log) });
  const taken = new Set(parts.flatMap(part => part.files));
  const rest = [...contents.keys()].filter(file => !taken.has(file));
  parts.push(...(await readApart(contents, rest, request, log)));
  const frame = await stackParts(parts.sort((a, b) => a.files[0] - b.files[0]));
  if (contents.length > 1) await warnOfCase(frame, contents, log);
  return stacksSheets(options) ? withLast(frame, SHEET_COLUMN) : frame;
}

/** By the name alone. A file whose bytes show another format is still read as that. */
function kindOf(content: Content, stated: string | undefined): string {
  const format = formatFor(extensionFor(content, stated));
  if (format === JSON_LINES || format === JSON_DOCUMENT) return 'json';
  if (!format || format.members || [CSV, TSV, PLAIN_TEXT].includes(format)) return 'delimited';
  return format === PARQUET ? 'parquet' : 'other';
}

const withText = (options: ReadOptions, names: readonly string[]): ReadOptions => ({
  ...options,
  text: [...(options.text ?? []), ...names]
});

/** Each of these files as a part of its own. */
async function readApart(
  contents: readonly Content[],
  files: readonly number[],
  { format, options }: FilesRequest,
  log: Log
): Promise<Part[]> {
  const logs = files.map(() => new HeldLog());
  const parts = await readEach([...files.keys()], async at => {
    const read = async (options: ReadOptions, log: Log): Promise<DataFrame> =>
      asOnlyFile(await readDataFrame(contents[files[at]], format, options, log));
    const reread = (names: readonly string[]): Promise<DataFrame> =>
      read(withText(options, names), SILENT);
    return { files: [files[at]], frame: await read(options, logs[at]), reread };
  });
  reportOnce(
    logs.map(held => held.entries),
    log
  );
  return parts;
}

/** Text files in one scan, or from the cache folder. */
function readText(
  contents: readonly Content[],
  request: FilesRequest,
  log: Log
): Promise<DataFrame> {
  const convert = async (
    log: Log,
    earlier?: EarlierScan
  ): Promise<{ frame: DataFrame; record?: ScanRecord }> => {
    const held = new HeldLog();
    const { scan, record, others } = await scanTogether(contents, request, held, earlier);
    const apart = scan && (await settledApart(contents, scan, request, log));
    if (apart) return { frame: apart };
    held.passTo(log);
    if (scan) warnOfSeparators(scan, request.options, log);
    if (others.length === 0) return { frame: scan!.frame, record };
    // Some files are not what their names say, or lay their rows out in another way.
    const files = [...contents.keys()].filter(file => !others.includes(file));
    const parts = await readApart(contents, others, request, log);
    const own = files.map(file => contents[file]);
    const reread = async (names: readonly string[]): Promise<DataFrame> => {
      const options = withText(request.options, names);
      return (await scanTogether(own, { ...request, options }, SILENT)).scan!.frame;
    };
    if (scan) parts.push({ files, frame: scan.frame, reread });
    return { frame: await stackParts(parts.sort((a, b) => a.files[0] - b.files[0])) };
  };
  return keptTogether(contents, request, log, convert);
}

/** The files, each typed by its own values, if that gives a type to a column in conflict. */
async function settledApart(
  contents: readonly Content[],
  scan: ScanResult,
  request: FilesRequest,
  log: Log
): Promise<DataFrame | undefined> {
  const conflicts = conflictsIn(scan).map(({ column }) => column);
  if (conflicts.length === 0) return undefined;
  const { decimal = request.options.decimal, dates = request.options.dates } = agreedOptions(scan);
  const agreed = { ...request, options: { ...request.options, decimal, dates } };
  const held = new HeldLog();
  const read = async (): Promise<DataFrame> =>
    stackParts(await readApart(contents, [...contents.keys()], agreed, held));
  // A file alone may lack a column that the option `text` names. Then the one scan stands.
  const frame = await read().catch(() => void currentScope().signal?.throwIfAborted());
  const settled = conflicts.filter(name => frame?.has(name) && frame.column(name).type !== 'text');
  if (settled.length === 0) return undefined;
  held.passTo(log);
  warnOfConflicts(settled, scan, request.options, log);
  return frame;
}

/** Call `read` for each index, a few at a time, and report progress. */
export async function readEach<T>(
  indexes: readonly number[],
  read: (index: number) => Promise<T>
): Promise<T[]> {
  if (indexes.length === 1) return [await read(indexes[0])];
  const results: T[] = [];
  for (let done = 0; done < indexes.length; done += MAX_CONCURRENT_READS) {
    currentScope().signal?.throwIfAborted();
    currentScope().onProgress?.({ done, total: indexes.length, message: 'Reading files' });
    const some = indexes.slice(done, done + MAX_CONCURRENT_READS);
    results.push(
      ...(await withScope({ onProgress: undefined }, () => Promise.all(some.map(at => read(at)))))
    );
  }
  return results;
}
