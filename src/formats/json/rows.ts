// Loads rows of JSON, once it is known where they lie, through the block loader of ../columns/.
import fs from 'node:fs';
import type { DataFrame } from '../../dataframe/dataframe';
import type { ReadOptions } from '../../dataframe/read-options';
import type { Content } from '../../runtime/content';
import type { Log } from '../../runtime/log';
import { widenedBlock } from '../columns/blocks';
import { ReadAlone, type FileBatch } from '../columns/batch';
import { loadColumns, type TextFile, type TextFormat, type TextSchema } from '../columns/load';
import { SplittingScanner } from '../columns/scanner';
import { compiledModule } from '../columns/wasm';
import { showFirstRows, SHOWN, wantsFirstRows } from '../first-rows';
import { checkNameCount, ownNames } from '../given-names';
import { checkTextOption, type TextSample } from '../inference/evidence';
import { NotUtf8 } from '../text/encoding';
import { JsonFaultError, MAX_COLUMNS, tooManyColumns } from './faults';
import { JsonSplitter, sampleRows, type JsonNotes, type JsonSettings } from './scanner';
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
  readonly batch?: FileBatch;
}

/** What the start of a file shows. */
interface JsonHead {
  readonly name: string;
  readonly heading: DeclaredColumns;
  /** Undefined if earlier files gave enough. `isWhole` says that it covers all the file's rows. */
  readonly first?: Pick<Sample, 'notes' | 'texts'> & { readonly isWhole: boolean };
}

export const JSON_ROWS: TextFormat<JsonHead, JsonNotes> = {
  script: 'formats/json/thread.js',
  scanner: setup => new SplittingScanner(setup, new JsonSplitter(setup)),
  schema: schemaOf
};

function schemaOf(heads: readonly JsonHead[], options: ReadOptions): TextSchema<JsonNotes> {
  const schema = new RowSchema(heads[0].heading, options);
  let sample: TextSample | undefined;
  const revise = ({ keys }: JsonNotes, texts?: Sample['texts']): boolean => {
    const hasChanged = schema.add(keys, texts);
    if (schema.width > MAX_COLUMNS) throw tooManyColumns(heads[0].name);
    if (hasChanged) sample = undefined;
    return hasChanged;
  };
  // Columns stand in the order in which their keys first appear, so no rows may be passed over.
  for (const { first } of heads) {
    if (first) revise(first.notes, first.texts);
    if (!first?.isWhole) break;
  }
  return {
    get sample() {
      return (sample ??= schema.sample);
    },
    revise,
    finish(frame, log) {
      checkNameCount(ownNames(frame), options, heads[0].name, log);
      checkTextOption(options, frame.columns);
      return frame;
    }
  };
}

/**
 * Types are guessed from a sample. If a later block has a new key or a new kind of value, only that
 * column is read again.
 */
export async function loadRows(
  content: Content,
  { start, end, isLines, heading = {} }: RowSpan,
  { options, log, blockBytes: given, batch }: ReadContext
): Promise<DataFrame> {
  if (batch && (heading.names || heading.types)) throw new ReadAlone();
  const opening = isLines ? undefined : start;
  const isSampled = !batch || batch.wantsSample || end - start > MIN_BLOCK_BYTES;
  const first = isSampled
    ? sampleOf(content, { start, end }, opening, options, given ?? SAMPLE_BYTES)
    : undefined;
  const head = {
    name: content.name,
    heading,
    first:
      first && batch?.wantsSample !== false
        ? { notes: first.notes, texts: first.texts, isWhole: first.end >= end }
        : undefined
  };
  if (first) {
    throwIfFaulty(first.notes);
    batch?.noteSample(first.end >= end ? first.texts.length : Infinity);
    if (wantsFirstRows(content)) showSample(content, schemaOf([head], options).sample, first);
  }
  const blockBytes = given ?? (first ? blockBytesFor(first, end - start) : 2 * MIN_BLOCK_BYTES);
  const overlap = given ?? Math.ceil(Math.max(blockBytes / 64, 4 * (first?.bytesPerRow ?? 0)));
  const file: TextFile<JsonHead, JsonNotes> = {
    content,
    head,
    settings: { opening, overlap } satisfies JsonSettings,
    span: { start, end, blockBytes },
    confirm: throwIfFaulty
  };
  return batch?.add(JSON_ROWS, file) ?? loadColumns(JSON_ROWS, file, options, log);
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
  const descriptor = fs.openSync(content.growth?.path ?? content.path(), 'r');
  try {
    const settings = { opening, overlap: bytes };
    const size = content.growth?.size ?? end;
    const span = { settings, size, start, startsRecord: true, limit: start + bytes };
    const found = sampleRows(
      { wasmModule: compiledModule(), missingWords: missing },
      span,
      descriptor
    );
    // The rest of a long row may be yet to come.
    if (found.end >= size || found.notes.fault || !found.notes.isUtf8) content.growth?.refuse();
    return found;
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Nested values and tiny rows take longest, and the main thread must not stay on one block for long. */
function blockBytesFor({ notes, bytesPerRow }: Sample, size: number): number {
  if (notes.keys.some(({ kinds }) => kinds & NESTED)) return MIN_BLOCK_BYTES;
  if (bytesPerRow * MAX_BLOCK_ROWS < MIN_BLOCK_BYTES)
    return Math.round(bytesPerRow * MAX_BLOCK_ROWS);
  const usual = Math.min(MAX_BLOCK_BYTES, Math.max(MIN_BLOCK_BYTES, bytesPerRow * BLOCK_ROWS));
  return widenedBlock(usual, notes.keys.length, size);
}
