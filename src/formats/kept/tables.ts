// kept/ caches the converted columns of large files on disk, so that another process opens them at
// once. This file decides what is kept, and rebuilds a dataframe from it. entry.ts stores and
// verifies one entry, folder.ts finds the cache folder and evicts from it, and pin.ts keeps a file
// readable after it is evicted.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { messageOf } from '../../base/errors';
import { DataFrame } from '../../dataframe/dataframe';
import { READ_OPTIONS, type ReadOptions } from '../../dataframe/read-options';
import type { Column } from '../../plan/column';
import type { ParquetSummary, Plan } from '../../plan/plan';
import { inputOf } from '../../plan/walk';
import type { Content } from '../../runtime/content';
import { realPath } from '../../runtime/files/paths';
import { isScratch } from '../../runtime/files/scratch';
import { fileVersion, versionOfStat } from '../../runtime/files/versions';
import { writeStream } from '../../runtime/files/writing';
import { noteOutsideHeap } from '../../runtime/garbage';
import { ignoringErrors, removeLeftovers } from '../../runtime/files/leftovers';
import {
  HeldLog,
  replay,
  SILENT,
  withFileRenamed,
  type HeldEntry,
  type Log
} from '../../runtime/log';
import { entryPath, openEntry, saveEntry } from './entry';
import { dropDraft, freeBytes, newDraft, tablesFolder } from './folder';
import { pinFile, tableFileProvider } from './pin';

/** A table is kept if its file, or its columns, are larger than this. */
const MIN_BYTES = 16e6;
/**
 * A packed file of this size may well convert to over `MIN_BYTES`. Its columns are written straight
 * into the cache folder, so that keeping them needs no copy.
 */
const LIKELY_BYTES = MIN_BYTES / 4;
/** The longest tick of a file system's clock, which is FAT's. */
const COARSE_CLOCK_MS = 2000;
const DISK_FAULTS = ['ENOSPC', 'EDQUOT', 'EIO', 'ESTALE'];

/** The build's digest of the readers' code. Read at start-up, as a rebuild may replace it. */
const READER_VERSION = ignoringErrors(() =>
  fs.readFileSync(path.join(__dirname, '../../../lib/reader-version'), 'utf8')
);

/** Opening this many files takes longer than reading `MIN_BYTES`, so their table is kept too. */
const MIN_FILES = 500;

/** `record` is kept with the table. If the files change, it comes back with the outdated table. */
type Convert<Record> = (
  log: Log,
  earlier?: { record: Record; data: Content }
) => Promise<{ frame: DataFrame; record?: Record }>;

/** All that is needed to rebuild a dataframe over its one Parquet file. */
interface FrameShape {
  readonly width: number;
  readonly summary: ParquetSummary;
  /** The plan's nodes above that file, from the lowest, without their inputs. */
  readonly steps: readonly object[];
  readonly columns: readonly Column[];
}

interface KeptTable extends FrameShape {
  /** The source file's version when it was converted. */
  readonly version: string;
  /** What the messages call the file. */
  readonly name: string;
  readonly messages: readonly HeldEntry[];
  readonly record?: unknown;
}

/** One or more files as they are now, and one way of reading them. */
interface Source {
  readonly name: string;
  readonly contents: readonly Content[];
  readonly version: string;
  /** The path of its cache entry, or undefined if it is not to be kept. */
  readonly entry?: string;
  readonly convert: Convert<never>;
}

/**
 * The table that `convert` gives, from the cache folder if it is there. Whatever goes wrong with
 * that folder costs only time. The caller has checked that the file may be read.
 */
export async function keptOrConverted(
  content: Content,
  format: string | undefined,
  options: ReadOptions,
  log: Log,
  convert: (log: Log) => Promise<DataFrame>
): Promise<DataFrame> {
  if (!content.stat()?.isFile() || isScratch(content.path())) return convert(log);
  // This waits out the clock's tick, if the file was just written.
  await fileVersion(content.path());
  const request = { name: content.name, key: realPath(content.path()), format, options };
  return keptTogether([content], request, log, async log => ({ frame: await convert(log) }));
}

/** `keptOrConverted` for one table of many files. `key` stays the same as files come and go. */
export async function keptTogether<Record>(
  contents: readonly Content[],
  request: { name: string; key: unknown; format?: string; options: ReadOptions },
  log: Log,
  convert: Convert<Record>
): Promise<DataFrame> {
  const { name, key, format, options } = request;
  const stats = contents.map(content => content.stat());
  if (contents.some((content, at) => !stats[at]?.isFile() || isScratch(content.path())))
    return (await convert(log)).frame;
  const version = versionOfAll(contents, stats);
  const source = { name, contents, version, convert: convert as unknown as Convert<never> };
  const folder = ignoringErrors(tablesFolder);
  // Where a file's times are whole seconds, a second write soon after may not change its version.
  const isUnsure = stats.some(
    stat =>
      stat!.ctimeNs % 1_000_000_000n === 0n && Date.now() - Number(stat!.ctimeMs) < COARSE_CLOCK_MS
  );
  if (!folder || !READER_VERSION || isUnsure) return load(source, log);
  removeLeftovers(folder);
  // The version is not part of the key, so a changed file replaces its old entry.
  const stated = READ_OPTIONS.map(name => options[name as keyof ReadOptions]);
  return load({ ...source, entry: entryPath(folder, [READER_VERSION, key, format, stated]) }, log);
}

/** Among many files the names count too, since the messages have them. */
function versionOfAll(
  contents: readonly Content[],
  stats = contents.map(content => content.stat())
): string {
  if (contents.length === 1) return versionOfStat(stats[0]);
  const versions = contents.map(({ name }, at) => [name, versionOfStat(stats[at])]);
  return createHash('sha256').update(JSON.stringify(versions)).digest('hex');
}

async function load(source: Source, log: Log): Promise<DataFrame> {
  const { entry, convert, name, version } = source;
  if (!entry) return withRemake((await convert(log)).frame, source);
  const isOfUse = (kept: KeptTable): boolean =>
    kept.version === version || kept.record !== undefined;
  const found = ignoringErrors(() => openEntry(entry, name, isOfUse));
  // Fail as a reader would if this user may not read the source files.
  const isReadable = found && ignoringErrors(() => source.contents.every(file => file.head(1)));
  if (!isReadable) return convertAndKeep(source, entry, log);
  if (found.details.version === version) return reopen(source, found.details, found.data, log);
  const earlier = { record: found.details.record as never, data: found.data };
  return convertAndKeep(source, entry, log, earlier);
}

/** The kept table, with what its conversion logged replayed to `log`. */
function reopen(source: Source, details: KeptTable, data: Content, log: Log): DataFrame {
  const { name } = source;
  const frame = frameOf(details, data, source);
  noteOutsideHeap(details.summary.bytes);
  // One file may be opened by several paths, and its messages use the one that was typed.
  replay(
    details.messages.map(logged => withFileRenamed(logged, details.name, name)),
    log
  );
  return frame;
}

/** Whether an error, or one that it wraps, says that a disk is full or failing. */
function isDiskFault(error: unknown): boolean {
  const { code = '', cause } = (error ?? {}) as NodeJS.ErrnoException;
  return DISK_FAULTS.includes(code) || (cause !== undefined && isDiskFault(cause));
}

/** Convert a file, and keep a large result. If the cache's disk fails, convert it again. */
async function convertAndKeep(
  source: Source,
  entry: string,
  log: Log,
  earlier?: Parameters<Source['convert']>[1]
): Promise<DataFrame> {
  const { name, contents, convert } = source;
  const folder = path.dirname(entry);
  const size = contents.reduce((sum, content) => sum + content.size, 0);
  const isMany = contents.length >= MIN_FILES;
  const drafts = new Map<Content, string>();
  const made: string[] = [];
  const draft = (): string => made[made.push(newDraft(folder)) - 1];
  const newTableFile = (): Content | undefined => {
    const file = draft();
    if (freeBytes(folder) < size) return undefined;
    const held = pinFile(file, name);
    drafts.set(held, file);
    return held;
  };
  let held = new HeldLog();
  try {
    let converted;
    try {
      const offer = (): Content | undefined =>
        size > LIKELY_BYTES || isMany ? ignoringErrors(newTableFile) : undefined;
      converted = await tableFileProvider.run(offer, () => convert(held, earlier));
    } catch (error) {
      // Drafts stay open until garbage collection, so truncate them to free their space.
      drafts.forEach(file => ignoringErrors(() => fs.truncateSync(file)));
      if (drafts.size === 0 || !isDiskFault(error)) throw error;
      return withRemake((await convert((held = new HeldLog()))).frame, source);
    }
    const { frame, record } = converted;
    const parts = splitFrame(frame);
    const isLarge = Math.max(size, parts?.shape.summary.bytes ?? 0) > MIN_BYTES;
    if (!parts || !(isLarge || isMany) || hasChanged(source)) return withRemake(frame, source);
    const { shape, data } = parts;
    const details = {
      ...shape,
      version: source.version,
      name,
      messages: held.entries,
      record
    };
    try {
      const file = drafts.get(data) ?? draft();
      const kept = drafts.has(data) ? data : pinFile(file, name);
      if (kept !== data) await writeStream(kept.path(), data.stream());
      saveEntry(entry, file, kept, details);
    } catch (error) {
      held.info(`${name} could not be kept for the next time: ${messageOf(error)}`, {
        code: 'not-kept',
        file: name
      });
    }
    return frameOf(shape, data, source);
  } finally {
    made.forEach(dropDraft);
    held.passTo(log);
  }
}

function hasChanged({ contents, version }: Source): boolean {
  return versionOfAll(contents) !== version;
}

/** Undefined unless the dataframe is a chain of steps over a Parquet file that we wrote. */
function splitFrame({
  plan,
  columns
}: DataFrame): { shape: FrameShape; data: Content } | undefined {
  const steps: object[] = [];
  for (let input; (input = inputOf(plan)); plan = input)
    steps.unshift({ ...plan, input: undefined });
  if (plan.kind !== 'parquet' || !plan.summary) return undefined;
  const { width, summary, content } = plan;
  return { shape: { width, summary, steps, columns }, data: content };
}

/**
 * Let a table that is not kept be converted again if its scratch file is lost, as happens when the
 * system cleans its temporary folder under a long-lived kernel.
 */
function withRemake(frame: DataFrame, source: Source): DataFrame {
  const parts = splitFrame(frame);
  return parts ? frameOf(parts.shape, parts.data, source) : frame;
}

/** Rebuild a dataframe over `data`. If that is lost or damaged, `remake` reloads the source. */
function frameOf(shape: FrameShape, data: Content, source: Source): DataFrame {
  const { width, summary, steps, columns } = shape;
  let remade: Plan | undefined;
  const remake = async (): Promise<Plan | undefined> => {
    if (remade || hasChanged(source)) return remade;
    let { plan } = await load(source, SILENT);
    for (let input; (input = inputOf(plan));) plan = input;
    return hasChanged(source) ? undefined : (remade = plan);
  };
  const version = versionOfStat(data.stat());
  return steps.reduce<DataFrame>(
    (frame, step) => frame.derive({ ...step, input: frame.plan } as Plan),
    new DataFrame({ kind: 'parquet', content: data, version, summary, width, remake }, columns)
  );
}
