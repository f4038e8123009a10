// Scans one block: a format's splitter finds the cells, and the encoder converts them. Small files
// share a row group, since each group costs every later query a little.
import fs from 'node:fs';
import { limitOf } from './blocks';
import type {
  BlockJob,
  BlockResult,
  BlockScanner,
  FileRun,
  Piece,
  ScannedGroup,
  ScannerSetup,
  SplitResult,
  SplitRows,
  SplitSettings,
  Splitter
} from './blocks';
import type { Conversion } from './conversion';
import { CELL_BYTES, ColumnEncoder, type Cells, type EncodedColumn } from './encoder';
import { gatheringChunks, writeEmptyChunk } from './pages';

/** A cell whose length is -1; see assembly/cells.ts. */
const MISSING_CELL = -1n << 32n;

/** A file's rows that wait for those of the next. */
interface WaitingRows {
  readonly run: FileRun;
  readonly cells: readonly (Cells | undefined)[];
}

export class SplittingScanner<Notes> implements BlockScanner<Notes> {
  private readonly encoder: ColumnEncoder;

  constructor(
    private readonly setup: ScannerSetup,
    private readonly splitter: Splitter<SplitSettings, Notes>
  ) {
    this.encoder = new ColumnEncoder(splitter.wasm, setup.output, setup.missingWords);
  }

  scan(job: BlockJob): BlockResult<Notes> | undefined {
    const [first] = job.pieces as Piece<SplitSettings>[];
    for (let factor = 1; ; factor *= 8) {
      if (limitOf(first) + factor * first.settings.overlap > (job.written ?? Infinity))
        return undefined;
      const result = gatheringChunks(this.setup.output, () =>
        this.splitter.wasm.withTemporaryMemory(() => this.scanWith(job, factor))
      );
      if (result) return result;
    }
  }

  /** Undefined if an overlap of `factor` times the usual one is too short. */
  private scanWith(
    { pieces, conversions }: BlockJob,
    factor: number
  ): BlockResult<Notes> | undefined {
    const groups: ScannedGroup[] = [];
    const waiting: WaitingRows[] = [];
    const flush = (): void => {
      if (waiting.length > 0) groups.push(this.encodeJoined(waiting.splice(0), conversions));
    };
    const results: SplitResult<Notes>[] = [];
    for (const piece of pieces) {
      const result = this.split(
        piece as Piece<SplitSettings>,
        factor,
        ({ rows, isUrgent, cellsOf }) => {
          const run = [piece.file, rows] as const;
          if (pieces.length > 1 && !isUrgent) {
            waiting.push({ run, cells: conversions.map(each => each && cellsOf(each, true)) });
            return;
          }
          flush();
          const columns = conversions.map(
            each => each && this.encode(cellsOf(each, false), rows, each)
          );
          groups.push({ rows, runs: [run], columns });
        }
      );
      if (!result) return undefined;
      results.push(result);
    }
    flush();
    return { pieces: results, groups };
  }

  private split(
    piece: Piece<SplitSettings>,
    factor: number,
    take: (rows: SplitRows) => void
  ): SplitResult<Notes> | undefined {
    const { source, settings } = piece;
    const file = typeof source === 'string' ? fs.openSync(source, 'r') : source;
    try {
      return this.splitter.split(piece, file, factor * settings.overlap, take);
    } finally {
      if (typeof file === 'number') fs.closeSync(file);
    }
  }

  private encode(cells: Cells | undefined, rows: number, conversion: Conversion): EncodedColumn {
    return cells
      ? this.encoder.encode(cells, conversion)
      : { chunk: writeEmptyChunk(this.setup.output, rows), isBlank: true, evidence: [] };
  }

  private encodeJoined(
    parts: readonly WaitingRows[],
    conversions: BlockJob['conversions']
  ): ScannedGroup {
    const rows = parts.reduce((sum, { run }) => sum + run[1], 0);
    const columns = conversions.map(
      (conversion, column) =>
        conversion &&
        this.splitter.wasm.withTemporaryMemory(() =>
          this.encode(this.joinCells(parts, column, rows), rows, conversion)
        )
    );
    return { rows, runs: parts.map(part => part.run), columns };
  }

  /** One column's cells from several files, end to end. They still point at the files' text. */
  private joinCells(parts: readonly WaitingRows[], column: number, rows: number): Cells {
    const { wasm } = this.splitter;
    const address = wasm.allocate(rows * CELL_BYTES);
    const joined = { address, rows, textBytes: 0, mayNeedNormalizing: false };
    const words = new BigInt64Array(wasm.bytes.buffer);
    let at = address / CELL_BYTES;
    for (const { run, cells } of parts) {
      const own = cells[column];
      if (own) {
        words.copyWithin(at, own.address / CELL_BYTES, own.address / CELL_BYTES + own.rows);
        joined.textBytes += own.textBytes;
        joined.mayNeedNormalizing ||= own.mayNeedNormalizing;
      } else words.fill(MISSING_CELL, at, at + run[1]);
      at += run[1];
    }
    return joined;
  }
}
