// One entry of the cache is two files. KEY.parquet has the columns. KEY.entry has a SHA-256 digest,
// followed by the V8-serialized `Entry` that it covers.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import v8 from 'node:v8';
import type { Content } from '../../runtime/content';
import { outsideScope } from '../../runtime/scope';
import { parquetPathOf, dropDraft, isPrivate, newDraft, evict } from './folder';
import { pinFile, fingerprintOf } from './pin';

const ENTRY_FORMAT = 1;
const DIGEST_BYTES = 32;
/** After this long the system has written a file back to disk, so flushing it costs nothing. */
const WRITTEN_BACK_MS = 40_000;
/** Boot times are computed from the clock, so two this close together mean the same boot. */
const BOOT_TOLERANCE_MS = 5000;

interface Entry<Details> {
  readonly format: number;
  /** The fingerprint of the Parquet file when it was saved. */
  readonly seal: string;
  /**
   * Set until the Parquet file is flushed. A power cut before that may leave holes that the
   * fingerprint does not show, so the entry is trusted only on this host, until it restarts.
   */
  readonly unflushed?: { readonly host: string; readonly boot: number; readonly since: number };
  readonly details: Details;
}

const digestOf = (bytes: Uint8Array | string): Buffer =>
  createHash('sha256').update(bytes).digest();
const bootTime = (): number => Date.now() - 1000 * os.uptime();

export function entryPath(folder: string, key: unknown): string {
  return path.join(folder, `${digestOf(JSON.stringify(key)).toString('hex')}.entry`);
}

/** An entry's details and its pinned Parquet file, if it is intact and `suits`. It may throw. */
export function openEntry<Details>(
  file: string,
  name: string,
  suits: (details: Details) => boolean
): { details: Details; data: Content } | undefined {
  const entry = isPrivate(path.dirname(file)) ? readEntry<Details>(file) : undefined;
  if (!entry || !suits(entry.details)) return undefined;
  const { host = os.hostname(), boot = bootTime() } = entry.unflushed ?? {};
  if (host !== os.hostname() || Math.abs(boot - bootTime()) > BOOT_TOLERANCE_MS) return undefined;
  // Pin before checking, so that the file that is checked is the one that is read.
  const data = pinFile(parquetPathOf(file), name);
  if (fingerprintOf(data) !== entry.seal) return undefined;
  // Eviction goes by this time.
  fs.utimesSync(file, new Date(), new Date());
  flushLater(file, entry);
  return { details: entry.details, data };
}

/** Turn a draft, which `data` pins, into an entry. */
export function saveEntry(file: string, draft: string, data: Content, details: unknown): void {
  // Date it back, so that even a write within this tick of the clock changes the fingerprint.
  const earlier = new Date(Date.now() - 5000);
  fs.utimesSync(draft, earlier, earlier);
  fs.renameSync(draft, parquetPathOf(file));
  const unflushed = { host: os.hostname(), boot: bootTime(), since: Date.now() };
  const entry = { format: ENTRY_FORMAT, seal: fingerprintOf(data), unflushed, details };
  try {
    writeEntry(file, entry);
  } catch (error) {
    fs.rmSync(parquetPathOf(file), { force: true });
    throw error;
  }
  evict(path.dirname(file));
  flushLater(file, entry);
}

function readEntry<Details>(file: string): Entry<Details> | undefined {
  if (!fs.existsSync(file)) return undefined;
  const bytes = fs.readFileSync(file);
  const body = bytes.subarray(DIGEST_BYTES);
  if (!digestOf(body).equals(bytes.subarray(0, DIGEST_BYTES))) return undefined;
  const entry = v8.deserialize(body) as Entry<Details>;
  return entry.format === ENTRY_FORMAT ? entry : undefined;
}

function writeEntry(file: string, entry: Entry<unknown>): void {
  const body = v8.serialize(entry);
  const draft = newDraft(path.dirname(file));
  try {
    fs.writeFileSync(draft, Buffer.concat([digestOf(body), body]));
    fs.renameSync(draft, file);
  } finally {
    dropDraft(draft);
  }
}

/**
 * Flush the entry in the background, so that it is trusted after a restart. This delays neither a
 * query nor the process's exit.
 */
function flushLater(file: string, { seal, unflushed }: Entry<unknown>): void {
  if (!unflushed) return;
  const flush = async (): Promise<void> => {
    const handle = await fs.promises.open(parquetPathOf(file), 'r+');
    await handle.datasync().finally(() => handle.close());
    const entry = readEntry(file);
    if (entry?.seal === seal) writeEntry(file, { ...entry, unflushed: undefined });
  };
  const start = (): void => void flush().catch(() => undefined);
  const wait = unflushed.since + WRITTEN_BACK_MS - Date.now();
  if (wait > 0) outsideScope(() => setTimeout(start, Math.min(wait, WRITTEN_BACK_MS)).unref());
  else start();
}
