// columns/ turns the records of one file, or of many, into typed columns in a scratch Parquet file
// that DuckDB reads in place. A format supplies a splitter for blocks of a file (blocks.ts), and
// calls `loadColumns`. A folder's files wait for each other in batch.ts, and are one scan.
//
// schedule.ts decides which block is scanned next, threads.ts runs the scans (scanner.ts), and
// reuse.ts takes blocks from an earlier scan. encoder.ts converts a block's cells in WebAssembly
// (wasm.ts), as conversion.ts describes, to the types of column-types.ts. pages.ts, parquet-file.ts
// and thrift.ts write the Parquet.
import { LiquerError } from '../../base/errors';
import type { DataFrame } from '../../dataframe/dataframe';
import type { ReadOptions } from '../../dataframe/read-options';
import type { Content } from '../../runtime/content';
import type { Log } from '../../runtime/log';
import { chooseReadings, type ColumnEvidence, type ColumnReading } from '../inference/inference';
import { finishColumns, type TextSample } from '../inference/evidence';
import type { BlockScanner, ScannerSetup } from './blocks';
import { ColumnTypes } from './column-types';
import { FILE_NUMBER, writeFileNumbers } from './file-numbers';
import type { PageFile } from './pages';
import { writeTable } from './parquet-file';
import { CannotReuse, copyBlocks, type ReusedBlocks } from './reuse';
import { Schedule, type FileSpan, type Observation, type ScannedBlock } from './schedule';
import { ScannerThreads } from './threads';
import { warnOfMergedCodes } from './merged-codes';
import { compiledModule } from './wasm';

/** The size to start threads for, if it is not known yet. A few keep up with any unpacking. */
const PRESUMED_BYTES = 32e6;

/** `Head` is what the start of a file shows of its columns, as plain data. */
export interface TextFormat<Head = unknown, Notes = unknown> {
  /** The path under `lib/` of the module that workers run. Without it, there are none. */
  readonly script?: string;
  scanner(setup: ScannerSetup): BlockScanner<Notes>;
  /** The columns of these files as one table. */
  schema(heads: readonly Head[], options: ReadOptions): TextSchema<Notes>;
}

export interface TextSchema<Notes> {
  readonly sample: TextSample;
  /** The separators of delimited files, each once. */
  readonly separators?: readonly string[];
  /** Called for each piece in order. Gives whether it showed more columns, or other hints. */
  revise?(notes: Notes): boolean;
  /** Called last, with the loaded table. */
  finish(frame: DataFrame, log: Log): DataFrame | Promise<DataFrame>;
}

/** What is known of a file without opening it, once it has been scanned. */
interface FileOutline<Head = unknown> {
  readonly head: Head;
  /** The texts in rows that the format warns may not be data, such as footnotes. Call it last. */
  nonDataTexts?(): Iterable<string | null>;
}

/** A file in UTF-8, whose layout is known. */
export interface TextFile<Head = unknown, Notes = unknown> extends FileOutline<Head> {
  readonly content: Content;
  /** What the format's scanner needs to know of it, as data that can be sent to a thread. */
  readonly settings: unknown;
  /** Where the records lie (to `Infinity` in a growing file), and how much a thread takes at a time. */
  readonly span: { start: number; end: number; blockBytes: number };
  /** Called for each piece in order. It may throw the piece's faults. */
  confirm(notes: Notes): void;
}

interface Scan {
  readonly name: string;
  readonly format: TextFormat;
  /** A file has only its outline if its blocks are among the `reused`. */
  readonly files: readonly (TextFile | FileOutline)[];
  readonly options: ReadOptions;
  /** Whether to add the column `FILE_NUMBER`. */
  readonly numbersFiles?: boolean;
  readonly reused?: ReusedBlocks<unknown>;
}

export interface ScanResult {
  readonly frame: DataFrame;
  readonly blocks: readonly ScannedBlock<unknown>[];
  readonly schema: TextSchema<unknown>;
  readonly evidence: readonly ColumnEvidence[];
  readonly readings: readonly ColumnReading[];
}

/** The first fault of each file that has one, by the file's position. */
export class ScanFaults extends Error {
  constructor(readonly faults: ReadonlyMap<number, unknown>) {
    super('Some files have faults');
  }
}

/** Scan a file into typed columns. Each gets the narrowest type that fits all its values. */
export async function loadColumns(
  format: TextFormat,
  file: TextFile,
  options: ReadOptions,
  log: Log
): Promise<DataFrame> {
  try {
    return (await scanFiles({ name: file.content.name, format, files: [file], options }, log))
      .frame;
  } catch (error) {
    throw error instanceof ScanFaults ? error.faults.get(0) : error;
  }
}

/** Scan files into one table, whose types fit the values of them all. It may throw `ScanFaults`. */
export async function scanFiles(scan: Scan, log: Log): Promise<ScanResult> {
  const { name, format, files, options, reused } = scan;
  const spans = files.flatMap(spanOf);
  const bytes = spans.reduce(
    (sum, { start, size, growing }) => sum + (growing ? PRESUMED_BYTES : size - start),
    0
  );
  const threads = new ScannerThreads(format.script ?? '', format.script ? bytes : 0);
  let isIdle = false;
  let result!: Omit<ScanResult, 'frame'>;
  const stopped = (): Promise<void> => threads.stop(isIdle);
  try {
    const newSchema = (): TextSchema<unknown> =>
      format.schema(
        files.map(file => file.head),
        options
      );
    const schema = newSchema();
    reviseBy(schema, reused?.blocks ?? []);
    let types = new ColumnTypes(schema.sample);
    const withReused = (observations: readonly Observation[]): Observation[] => [
      ...reusedObservations(reused, types.sample),
      ...observations
    ];
    const schedule = new Schedule(spans, {
      conversions(observations) {
        if (types.sample !== schema.sample) types = new ColumnTypes(schema.sample);
        return types.conversions(withReused(observations));
      },
      confirm(file, notes) {
        (files[file] as TextFile).confirm(notes);
        return schema.revise?.(notes) ?? false;
      }
    });
    const frame = await writeTable(name, async output => {
      const setup = { wasmModule: compiledModule(), missingWords: options.missing ?? [] };
      const scannerFor = (output: PageFile): BlockScanner<unknown> =>
        format.scanner({ ...setup, output });
      try {
        await threads.run({ ...setup, output }, scannerFor(output), schedule);
        isIdle = true;
      } finally {
        await stopped();
      }
      if (schedule.faults.size > 0) throw new ScanFaults(schedule.faults);
      const { sample } = types;
      if (sample.columns.length === 0) throw new LiquerError('The data has no columns');
      const observations = withReused(schedule.observations);
      const copies = reused ? copyBlocks(reused, types.conversions(observations), output) : [];
      const blocks = [...copies, ...schedule.results].sort((a, b) => a.files[0] - b.files[0]);
      // The reused blocks were told to the schema first, which may have put a new key too late.
      if (reused && keysOf(reviseBy(newSchema(), blocks).sample) !== keysOf(sample))
        throw new CannotReuse();
      const evidence = types.evidenceWith(observations);
      const readings = chooseReadings(evidence, sample);
      const nonDataTexts = new Set(files.flatMap(file => [...(file.nonDataTexts?.() ?? [])]));
      const columns = finishColumns(sample, evidence, readings, log, nonDataTexts);
      const floats = readings.flatMap(({ spelling }, index) =>
        spelling?.rules.kind === 'float' ? { ...sample.columns[index], index } : []
      );
      await warnOfMergedCodes(name, floats, blocks, scannerFor, log);
      result = { blocks, schema, evidence, readings };
      const groups = blocks
        .flatMap(block => block.groups)
        .map(({ rows, runs, columns }) => {
          const chunks = columns.map(column => column!.chunk!);
          if (scan.numbersFiles) chunks.push(writeFileNumbers(output, runs, rows));
          return { rows, chunks };
        });
      return { columns: scan.numbersFiles ? [...columns, FILE_NUMBER] : columns, groups };
    });
    return { ...result, frame: await schema.finish(frame, log) };
  } finally {
    void stopped();
  }
}

function spanOf(file: TextFile | FileOutline, position: number): FileSpan[] {
  if (!('content' in file)) return [];
  const { start, end, blockBytes } = file.span;
  const { content, settings } = file;
  // Bytes are copied to a worker with each job, so those of several blocks go by way of a file.
  const isHeld = content.memorySize > 0 && content.memorySize <= blockBytes;
  const source = isHeld ? content.head(content.size) : (content.growth?.path ?? content.path());
  const growing = end === Infinity ? content : undefined;
  return [{ file: position, source, settings, start, size: end, blockBytes, growing }];
}

const keysOf = ({ columns }: TextSample): string => JSON.stringify(columns.map(({ key }) => key));

function reviseBy<Notes>(
  schema: TextSchema<Notes>,
  blocks: readonly ScannedBlock<Notes>[]
): TextSchema<Notes> {
  for (const block of blocks) block.notes.forEach(notes => schema.revise?.(notes));
  return schema;
}

/** What the reused blocks showed, with their columns numbered as in `sample`. */
function reusedObservations(
  reused: ReusedBlocks<unknown> | undefined,
  { columns }: TextSample
): Observation[] {
  if (!reused) return [];
  const indexes = new Map(columns.map(({ key }, index) => [key, index]));
  return reused.blocks.flatMap(block =>
    block.observations.map(seen => ({ ...seen, column: indexes.get(reused.keys[seen.column])! }))
  );
}
