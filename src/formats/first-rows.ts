// Reports a read's progress, and previews a large file's first rows while the rest is read.
import type { FirstRows } from '../base/first-rows';
import { Content } from '../runtime/content';
import { SILENT, type Log } from '../runtime/log';
import type { Progress } from '../runtime/progress';
import { currentScope, withScope } from '../runtime/scope';

/** A smaller file is read before its first rows could be shown. */
const MIN_BYTES = 1 << 19;
/** How much is unpacked or decoded for a preview. Even from UTF-32, it yields `MIN_BYTES`. */
const START_BYTES = 4 * MIN_BYTES;
/** The size of a preview. */
export const SHOWN = { rows: 10, columns: 30, cellLength: 200 };

export function wantsFirstRows(content: Content): boolean {
  return currentScope().onProgress !== undefined && (content.growth ?? content).size >= MIN_BYTES;
}

/** Offer a file's first rows, as text, to be looked at while the rest is read. */
export function showFirstRows(
  content: Content,
  names: readonly string[],
  rows: readonly (readonly (string | null | undefined)[])[]
): void {
  const { onProgress } = currentScope();
  if (!onProgress || rows.length === 0 || !wantsFirstRows(content)) return;
  const cut = (text: string): string =>
    text.length > SHOWN.cellLength ? `${text.slice(0, SHOWN.cellLength)}…` : text;
  const columns = names.slice(0, SHOWN.columns).map(cut);
  const firstRows: FirstRows = {
    file: content.name,
    columns,
    columnCount: names.length,
    rows: rows
      .slice(0, SHOWN.rows)
      .map(row => columns.map((_, index) => (row[index] == null ? null : cut(row[index]))))
  };
  if (!content.growth) onProgress(inMegabytes('Read', 0, content.size));
  onProgress({ firstRows });
}

/**
 * Preview a file that must be unpacked or decoded before it is read. This runs `read` on the first
 * `bytes` of `pieces`, and aborts it once it has shown its first rows. Errors are ignored, since
 * the full read will report them.
 */
export async function showFirstRowsOfStart(
  content: Content,
  pieces: AsyncIterable<Uint8Array>,
  read: (start: Content, log: Log) => Promise<unknown>,
  bytes = START_BYTES
): Promise<void> {
  const { onProgress, signal } = currentScope();
  if (!onProgress) return;
  const enough = new AbortController();
  const listen = ({ firstRows }: Progress): void => {
    if (!firstRows) return;
    const { rows } = firstRows;
    onProgress(inMegabytes('Read', 0, content.size));
    // If the rows ran out, the last of them may have been cut short.
    onProgress({
      firstRows: rows.length < SHOWN.rows ? { ...firstRows, rows: rows.slice(0, -1) } : firstRows
    });
    enough.abort();
    throw enough.signal.reason;
  };
  try {
    const taken: Uint8Array[] = [];
    let size = 0;
    for await (const piece of pieces) {
      taken.push(piece);
      if ((size += piece.length) > bytes) break;
    }
    if (size <= bytes) return;
    const start = Content.fromBytes(Buffer.concat(taken, bytes), content.name);
    await withScope({ onProgress: listen, signal: enough.signal }, () => read(start, SILENT));
  } catch {
    signal?.throwIfAborted();
  }
}

/** How many of a file's bytes have been read, unpacked or decoded. */
export function inMegabytes(verb: string, done: number, total: number): Progress {
  const inMb = (bytes: number): string => (bytes / 1e6).toFixed(total < 1e7 ? 1 : 0);
  return { done, total, message: `${verb} ${inMb(done)} of ${inMb(total)} MB` };
}

/** Stream a file's bytes, and report progress after each piece. */
export async function* reportedStream(verb: string, content: Content): AsyncGenerator<Uint8Array> {
  const { onProgress } = currentScope();
  const total = content.size;
  let done = 0;
  for await (const piece of content.stream()) {
    yield piece;
    onProgress?.(inMegabytes(verb, (done += piece.length), total));
  }
}
