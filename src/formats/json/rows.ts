// Loads rows of JSON, once it is known where they lie, through the block loader of ../columns/.
import fs from 'node:fs';
import type { DataFrame } from '../../dataframe/dataframe';
import type { ReadOptions } from '../../dataframe/read-options';
import type { Content } from '../../runtime/content';
import type { Log } from '../../runtime/log';
import { loadColumns, type BlockFormat } from '../columns/load';
import { ScannerThreads } from '../columns/threads';
import { compiledModule } from '../columns/wasm';
import { showFirstRows, SHOWN } from '../first-rows';
import { checkTextOption, type TextSample } from '../inference/evidence';
import { NotUtf8 } from '../text/encoding';
import { JsonFaultError, MAX_COLUMNS, tooManyColumns } from './faults';
import { JsonScanner, sampleRows, type JsonNotes, type JsonSettings } from './scanner';
import { NESTED, RowSchema, type DeclaredColumns } from './schema';

const SAMPLE_BYTES = 32 << 10;
/** A block becomes a row group, and each of those costs every later query a little. */
const [BLOCK_ROWS, MAX_BLOCK_ROWS] = [32_000, 128_000];
const [MIN_BLOCK_BYTES, MAX_BLOCK_BYTES] = [1 << 20, 4 << 20];

/** Where a file's rows lie. */
export interface RowSpan {
  readonly start: number;
  readonly end: number;
  /**
   * Whether each line is a row. If not, the rows are the items of the list that opens at `start`.
   */
  readonly isLines?: boolean;
  readonly heading?: DeclaredColumns;
}

export interface ReadContext {
  readonly options: ReadOptions;
  readonly log: Log;
  /** Set only by tests, to put block edges anywhere. */
  readonly blockBytes?: number;
}

/**
 * Types are guessed from a sample. If a later block has a new key or a new kind of value, only that
 * column is read again.
 */
export async function loadRows(
  content: Content,
  { start, end, isLines, heading = {} }: RowSpan,
  { options, log, blockBytes: given }: ReadContext
): Promise<DataFrame> {
  const threads = new ScannerThreads('formats/json/thread.js', end - start);
  try {
    const opening = isLines ? undefined : start;
    const schema = new RowSchema(heading, options);
    const addKeys = ({ keys }: JsonNotes, texts?: Sample['texts']): boolean => {
      const hasChanged = schema.add(keys, texts);
      if (schema.width > MAX_COLUMNS) throw tooManyColumns(content.name);
      return hasChanged;
    };
    const first = sampleOf(content, { start, end }, opening, options, given ?? SAMPLE_BYTES);
    throwIfFaulty(first.notes);
    addKeys(first.notes, first.texts);
    showSample(content, schema.sample, first);
    const blockBytes = given ?? blockBytesFor(first);
    const overlap = given ?? Math.ceil(Math.max(blockBytes / 64, 4 * first.bytesPerRow));
    const format: BlockFormat<JsonSettings, JsonNotes> = {
      settings: { opening, overlap },
      span: { start, end, blockBytes },
      sample: schema.sample,
      scanner: setup => new JsonScanner(setup),
      confirm: throwIfFaulty,
      revise: notes => (addKeys(notes) ? schema.sample : undefined)
    };
    const frame = await loadColumns(content, format, threads, log);
    checkTextOption(options, frame.columns);
    return frame;
  } finally {
    void threads.stop(true);
  }
}

function throwIfFaulty({ isUtf8, fault }: JsonNotes): void {
  if (!isUtf8) throw new NotUtf8();
  if (fault) throw new JsonFaultError(fault);
}

type Sample = ReturnType<typeof sampleRows>;

/**
 * Shows the first rows. The sample lacks nested values, so they show as "…". Only its first
 * `texts.length` rows are real; examples of values follow them.
 */
function showSample(
  content: Content,
  { columns, sample }: TextSample,
  { notes, texts }: Sample
): void {
  const nested = new Set(notes.keys.flatMap(({ key, kinds }) => (kinds === NESTED ? key : [])));
  const rows = sample
    .slice(0, Math.min(texts.length, SHOWN.rows))
    .map(row => columns.map(({ key }, index) => (nested.has(key!) ? '…' : row[index])));
  showFirstRows(
    content,
    columns.map(column => column.name),
    rows
  );
}

function sampleOf(
  content: Content,
  { start, end }: RowSpan,
  opening: number | undefined,
  { missing = [] }: ReadOptions,
  bytes: number
): Sample {
  const descriptor = fs.openSync(content.path(), 'r');
  try {
    const settings = { opening, overlap: bytes };
    const source = {
      settings,
      wasmModule: compiledModule(),
      descriptor,
      size: end,
      missingWords: missing
    };
    return sampleRows(source, start, start + bytes);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Nested values and tiny rows take longest, and the main thread must not stay on one block for long. */
function blockBytesFor({ notes, bytesPerRow }: Sample): number {
  if (notes.keys.some(({ kinds }) => kinds & NESTED)) return MIN_BLOCK_BYTES;
  if (bytesPerRow * MAX_BLOCK_ROWS < MIN_BLOCK_BYTES)
    return Math.round(bytesPerRow * MAX_BLOCK_ROWS);
  return Math.round(Math.min(MAX_BLOCK_BYTES, Math.max(MIN_BLOCK_BYTES, bytesPerRow * BLOCK_ROWS)));
}
