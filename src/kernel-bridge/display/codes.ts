// Each row's bin or value as a small number, held in this process. Counting these under a filter
// is several times as fast as having DuckDB read the columns and group them again.
import { LRUCache } from 'lru-cache';
import { withConnection } from '../../dataframe/database';
import type { DataFrame, Field } from '../../dataframe/dataframe';
import { withSelect } from '../../dataframe/localize';
import { RawVector } from '../../dataframe/vectors';
import { columnOf } from '../../plan/column';
import { asText, cast, type Expression } from '../../plan/expression';
import type { Plan } from '../../plan/plan';
import { isRemote } from '../../plan/properties';
import { noteOutsideHeap } from '../../runtime/garbage';
import { machineMemory } from '../../runtime/memory';
import { pacer } from '../../runtime/pause';
import { Runs } from '../../runtime/runs';
import { outsideScope } from '../../runtime/scope';
import type { Scale } from './scales';
import { totalsOf, type CodeArray, type Codes } from './tallies';

/** Codes lie outside DuckDB's memory limit, so a small machine or container keeps fewer. */
export const MAX_CACHED_BYTES = Math.floor(Math.min(600e6, machineMemory() / 12));
/** A screen of columns must fit in the cache, at one or four bytes for each cell. */
const MAX_CODED_ROWS = MAX_CACHED_BYTES / 15;
/** Longer than the browser takes to ask for the next column's summary. */
const IDLE_MS = 150;
/** A brush codes fewer rows with no delay that anybody would notice. */
const MIN_ROWS_CODED_AHEAD = 200_000;

/** False says that a scale's rows cannot be coded. */
const cache = new LRUCache<Scale, Codes | false>({
  max: 5000,
  maxSize: MAX_CACHED_BYTES,
  // A scale keeps its dictionary alive, at about 32 bytes a value.
  sizeCalculation: (codes, { size }) => (codes ? codes.rows.byteLength : 0) + 32 * size
});
const runs = new Runs();
const rowCounts = new WeakMap<Plan, number>();

const projected = (frame: DataFrame, values: readonly Expression[]): DataFrame =>
  frame.project(values.map((value, index) => ({ column: columnOf(String(index), ''), value })));

/**
 * Give a statement's rows to `read`, a batch at a time and in order. The result is not streamed,
 * which costs several times as much for such narrow rows.
 */
function readVectors<T>(
  select: string,
  start: (rows: number) => T,
  read: (into: T, vectors: RawVector[], row: number) => void
): Promise<T> {
  return withConnection(async connection => {
    const duckdb = await import('@duckdb/node-bindings');
    const result = await connection.run(select);
    const { rowCount: rows, chunkCount, columnCount } = result;
    const [into, pause] = [start(rows), pacer()];
    for (let index = 0, row = 0; index < chunkCount; index++) {
      const { chunk, rowCount } = result.getChunk(index);
      const vectorAt = (_: unknown, at: number): RawVector =>
        new RawVector(duckdb, duckdb.data_chunk_get_vector(chunk, at), rowCount, chunk);
      read(into, Array.from({ length: columnCount }, vectorAt), row);
      row += rowCount;
      await pause();
    }
    // DuckDB's copy is freed only when the result is collected.
    noteOutsideHeap(rows * columnCount * 4);
    return into;
  });
}

/** Compute values of one byte each. A missing one is 0. */
function readBytes(frame: DataFrame, values: readonly Expression[]): Promise<Uint8Array[]> {
  return withSelect(projected(frame, values).plan, select =>
    readVectors(
      select,
      rows => values.map(() => new Uint8Array(rows)),
      (columns, vectors, row) =>
        vectors.forEach((vector, at) => columns[at].set(new Uint8Array(vector.fixed(1)), row))
    )
  );
}

/** For each row, 1 if it passes a test, and else 0. */
export async function readTest(frame: DataFrame, test: Expression): Promise<Uint8Array> {
  return (await readBytes(frame, [cast(test, 'BOOLEAN')]))[0];
}

async function codeBins(base: DataFrame, scales: readonly Scale[]): Promise<Codes[]> {
  const values = scales.map(({ bins }) => cast(bins!.code, 'UTINYINT', true));
  const found: Codes[] = [];
  for (const [at, rows] of (await readBytes(base, values)).entries())
    found.push({ rows, totals: await totalsOf(rows, scales[at].size) });
  return found;
}

/** The 64-bit hash of each row's text, as pairs of words. */
function readHashes<T>(
  frame: DataFrame,
  { column, value }: Field,
  start: (rows: number) => T,
  read: (into: T, words: Int32Array, row: number) => void
): Promise<T> {
  return withSelect(projected(frame, [asText(value, column)]).plan, select =>
    readVectors(`SELECT hash(c0) FROM (${select})`, start, (into, [vector], row) =>
      read(into, new Int32Array(vector.fixed(8)), row)
    )
  );
}

/** Finds a value's code by its hash. A join would lose the rows' order, and a large enum is slow. */
class CodeTable {
  /** Each slot has the two words of a hash, and its code plus one. */
  private readonly slots: Int32Array;
  private readonly mask: number;

  constructor(private readonly size: number) {
    this.mask = 2 ** Math.ceil(Math.log2(2 * size + 64)) - 1;
    this.slots = new Int32Array(3 * (this.mask + 1));
  }

  add(words: Int32Array, firstCode: number): void {
    for (let at = 0; at < words.length; at += 2)
      this.slots.set(
        [words[at], words[at + 1], firstCode + at / 2 + 1],
        this.slotOf(words[at], words[at + 1])
      );
  }

  /** An unknown hash gets the last code. */
  lookUp(codes: CodeArray, words: Int32Array, row: number): void {
    for (let at = 0; at < words.length; at += 2)
      codes[row++] = (this.slots[this.slotOf(words[at], words[at + 1]) + 2] || this.size) - 1;
  }

  private slotOf(low: number, high: number): number {
    const { slots, mask } = this;
    for (let slot = low & mask; ; slot = (slot + 1) & mask) {
      const at = 3 * slot;
      if (slots[at + 2] === 0 || (slots[at] === low && slots[at + 1] === high)) return at;
    }
  }
}

async function codeValues(base: DataFrame, scale: Scale): Promise<Codes | false> {
  const { field, size, dictionary, unfiltered } = scale;
  const table = await readHashes(
    dictionary!,
    dictionary!.fields[0],
    () => new CodeTable(size),
    (into, words, row) => into.add(words, row)
  );
  const rows = await readHashes<CodeArray>(
    base,
    field,
    length => (size <= 256 ? new Uint8Array(length) : new Int32Array(length)),
    (into, words, row) => table.lookUp(into, words, row)
  );
  const totals = await totalsOf(rows, size);
  // Two values may share a hash, which leaves one with no rows. And one value may have two hashes,
  // as `a` and `A` in a column that ignores case, which makes some rows seem missing.
  const isExact = totals[size - 1] === unfiltered!.missing && !totals.subarray(0, -1).includes(0);
  return isExact && { rows, totals };
}

/** A column's codes, if they have been made. */
export const knownCodes = (scale: Scale): Codes | undefined => cache.get(scale) || undefined;

/** The codes of those scales that can have them. */
export async function codesOf(base: DataFrame, scales: Scale[]): Promise<Map<Scale, Codes>> {
  const found = new Map<Scale, Codes>();
  if (isRemote(base.plan)) return found;
  if (!rowCounts.has(base.plan)) rowCounts.set(base.plan, await base.count());
  if (rowCounts.get(base.plan)! > MAX_CODED_ROWS) return found;
  const keep = (scale: Scale, codes: Codes | false | undefined): void => {
    if (codes !== undefined) cache.set(scale, codes);
    if (codes) found.set(scale, codes);
  };
  const uncoded = [...new Set(scales)].filter(scale => !cache.has(scale));
  scales.forEach(scale => keep(scale, cache.get(scale)));
  const binned = uncoded.filter(scale => scale.bins);
  if (binned.length > 0)
    (await codeBins(base, binned)).forEach((codes, index) => keep(binned[index], codes));
  for (const scale of uncoded) {
    const { plan } = scale.dictionary ?? {};
    if (plan?.kind === 'table')
      keep(scale, await runs.share(plan.table.name, () => codeValues(base, scale)));
  }
  return found;
}

let idleTimer: NodeJS.Timeout | undefined;
/** The scales of one table that wait to be coded. */
let waiting: { base: DataFrame; scales: Set<Scale> } | undefined;

/**
 * Make codes once no summary has been asked for a moment, so that the first brush is as quick as any
 * and no summary waits for them. Only the latest table's are made.
 */
export function codeWhenIdle(base: DataFrame, scales: readonly Scale[]): void {
  if ((rowCounts.get(base.plan) ?? 0) < MIN_ROWS_CODED_AHEAD) return;
  clearTimeout(idleTimer);
  const earlier = waiting?.base.plan === base.plan ? waiting.scales : [];
  const own = (waiting = { base, scales: new Set([...earlier, ...scales]) });
  const codeAll = async (): Promise<void> => {
    for (const scale of own.scales) if (waiting === own) await codesOf(base, [scale]);
    if (waiting === own) waiting = undefined;
  };
  // A brush makes the codes that are missing, and reports what went wrong.
  idleTimer = outsideScope(() =>
    setTimeout(() => codeAll().catch(() => undefined), IDLE_MS).unref()
  );
}

/** Put off what `codeWhenIdle` would start. */
export function holdCoding(): void {
  clearTimeout(idleTimer);
}
