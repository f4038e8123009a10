// Turns blocks of a sheet's records into typed columns.
import type { BlockJob, BlockResult, BlockScanner, ScannerSetup } from '../columns/blocks';
import type { Conversion } from '../columns/conversion';
import { CELL_BYTES, ColumnEncoder } from '../columns/encoder';
import type { WasmInstance } from '../columns/wasm';
import { LandmarkFinder, type Landmarks } from '../csv/landmarks';
import type { Line } from '../csv/tokenizer';
import type { ScanRules } from '../inference/spelling';
import { TIME_PREFIX, type RecordFile } from './records';
import type { SheetExports } from './scan';

interface SheetSettings {
  readonly records: RecordFile;
  readonly firstRow: number;
  readonly margin: number;
  /** The header's cells, to notice where they are repeated among the rows. */
  readonly header: Line['cells'];
  /** For each column, the SQL type that its cells' kinds settle, if they do. */
  readonly declared: readonly (string | undefined)[];
}

/** As `Wanted` in assembly/sheet-cells.ts. */
const [VALUES, EXACT_TEXT, TIMES] = [0, 1, 2];
const [MAX_ROWS, MAX_CELLS] = [64_000, 2e6];
/** A record's header and one byte of text. */
const MIN_RECORD_BYTES = 13;

const conversionTo = (kind: ScanRules['kind'], layouts?: string[]): Conversion => ({
  rules: { kind, layouts },
  // assembly/sheet-values.ts wrote the texts to suit these rules, so any text may pass.
  pattern: '[^\\0]*',
  requiredPatterns: [],
  normalizesText: false
});
const TIMESTAMPS = conversionTo('timestamp', ['%F %T', '%F %T.%f', '%F']);
const DECLARED: Readonly<Record<string, Conversion>> = {
  BIGINT: conversionTo('integer'),
  DOUBLE: conversionTo('float'),
  BOOLEAN: conversionTo('boolean'),
  DATE: conversionTo('date', ['%F']),
  TIMESTAMP: TIMESTAMPS,
  TIME: TIMESTAMPS
};

/** Unlike in other scanners, a piece's `start` is the number of a block, not an offset. */
export class RecordScanner implements BlockScanner<Landmarks> {
  private readonly encoder: ColumnEncoder;
  private readonly timeEncoder: ColumnEncoder;

  /** `wasm` holds the shared strings. */
  constructor(
    private readonly wasm: WasmInstance<SheetExports>,
    private readonly setup: ScannerSetup,
    private readonly settings: SheetSettings
  ) {
    const { output, missingWords } = setup;
    const times = missingWords.map(word => TIME_PREFIX + word);
    this.encoder = new ColumnEncoder(wasm, output, missingWords);
    this.timeEncoder = new ColumnEncoder(wasm, output, times);
  }

  scan(job: BlockJob): BlockResult<Landmarks> {
    return this.wasm.withTemporaryMemory(() => this.scanBlock(job));
  }

  private scanBlock({ pieces, conversions: requested }: BlockJob): BlockResult<Landmarks> {
    const [{ file, start: block }] = pieces;
    const { wasm } = this;
    const { records, firstRow, margin, header, declared } = this.settings;
    const width = declared.length;
    const conversions = requested.map(
      (conversion, index) => conversion && (DECLARED[declared[index] ?? ''] ?? conversion)
    );
    const wanted = wasm.put(
      Uint8Array.from(conversions, (conversion, index) => this.wanted(conversion, declared[index]))
    );
    const size = records.sizeOf(block);
    const maxRows = Math.min(MAX_ROWS, MAX_CELLS / width, size / MIN_RECORD_BYTES);
    // An odd number of cache lines, so that the columns do not compete for the same ones.
    const capacity = 16 * Math.floor(maxRows / 16) + 8;
    const [start, table, spare] = [size, capacity * (width + 1) * CELL_BYTES, 3 * size].map(bytes =>
      wasm.allocate(bytes)
    );
    const stop = start + records.read(block, wasm.slice(start, size)).length;
    const addressOf = (column: number): number => table + column * capacity * CELL_BYTES;
    const groups = [];
    const finder = new LandmarkFinder(wasm, { address: table, capacity, width }, header);
    for (let next = start; next < stop;) {
      next = wasm.exports.placeRecords(
        next,
        stop,
        firstRow,
        margin,
        wanted,
        width,
        table,
        capacity,
        spare
      );
      const rows = wasm.exports.placedRows.value;
      if (rows === 0) break;
      finder.look(rows);
      const cells = { rows, textBytes: wasm.exports.placedBytes.value, mayNeedNormalizing: true };
      const columns = conversions.map((conversion, index) => {
        const encoder = declared[index] === 'TIME' ? this.timeEncoder : this.encoder;
        return conversion && encoder.encode({ ...cells, address: addressOf(index) }, conversion);
      });
      groups.push({ rows, runs: [[file, rows] as const], columns });
    }
    return { pieces: [{ start: block, end: block + 1, notes: finder.found }], groups };
  }

  private wanted(conversion: Conversion | undefined, declared: string | undefined): number {
    if (declared === 'TIME') return TIMES;
    const isValue = conversion?.rules?.kind === 'float' && this.setup.missingWords.length === 0;
    return !conversion || isValue ? VALUES : EXACT_TEXT;
  }
}
