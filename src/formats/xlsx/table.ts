// The second pass over a sheet: finds its header with the CSV reader's rules, types its columns,
// and loads its rows.
import { LiquerError } from '../../base/errors';
import type { DataFrame } from '../../dataframe/dataframe';
import type { ReadOptions } from '../../dataframe/read-options';
import type { Content } from '../../runtime/content';
import { HeldLog, SILENT, type Log } from '../../runtime/log';
import { currentScope, withScope } from '../../runtime/scope';
import { loadColumns } from '../columns/load';
import type { WasmInstance } from '../columns/wasm';
import { TableEnding } from '../csv/ending';
import { findLayout, finishTable, namedLayout } from '../csv/header';
import type { Landmarks } from '../csv/landmarks';
import { isEmpty } from '../csv/title';
import type { Line } from '../csv/tokenizer';
import { showFirstRows } from '../first-rows';
import { givenNames } from '../given-names';
import { CellKinds } from '../inference/cells';
import { SAMPLE_ROWS, staysText, type ColumnHint } from '../inference/evidence';
import { ALL_SPELLINGS } from '../inference/inference';
import type { Spelling } from '../inference/spelling';
import { RecordScanner } from './columns';
import { lastRowOf, withoutFooter } from './footer';
import { fillMerged } from './merges';
import { KINDS, RecordCursor, RecordFile, TRAILING_ZERO } from './records';
import type { ScannedSheet, SheetExports } from './scan';

/** The header is looked for among this many filled rows, which are called the head. */
const HEAD_ROWS = 200;
const SAMPLE_CELLS = 100_000;

export const headRowsOf = (options: ReadOptions): number => (options.header ?? 0) + HEAD_ROWS;

export interface SheetContext {
  /** For messages: the file's name, and then the sheet's in brackets. */
  readonly name: string;
  readonly wasm: WasmInstance<SheetExports>;
  readonly options: ReadOptions;
  readonly isUntyped: boolean;
  readonly log: Log;
  /** The option `text` may then name columns of the others. */
  readonly isOneOfSeveral?: boolean;
}

function* recordsOf(records: RecordFile, wasm: WasmInstance): Generator<RecordCursor> {
  for (let block = 0; block < records.blocks; block++)
    for (const cursor = new RecordCursor(records.read(block), wasm); cursor.next();) yield cursor;
}

const emptyRow = (width: number): (string | null)[] => Array(width).fill(null);

/**
 * The head as lines of text. One empty line stands for a run of empty rows, except inside the
 * header.
 */
function headOf(sheet: ScannedSheet, { wasm, options }: SheetContext): Line[] {
  const lines: { number: number; cells: (string | null)[] }[] = [];
  const empty = emptyRow(sheet.width);
  const { header = 0, headers = 1 } = options;
  let [row, filled] = [0, 0];
  for (const record of recordsOf(sheet.records, wasm)) {
    if (record.row !== row) {
      if (++filled > headRowsOf(options)) break;
      for (
        let number = Math.max(row + 1, header);
        number < Math.min(record.row, header + headers);
        number++
      )
        lines.push({ number, cells: empty });
      if (record.row - 1 > (lines.at(-1)?.number ?? 0))
        lines.push({ number: record.row - 1, cells: empty });
      lines.push({ number: (row = record.row), cells: emptyRow(sheet.width) });
    }
    lines.at(-1)!.cells[record.column - sheet.margin] = record.text;
  }
  return lines;
}

/** The first rows of data, and the columns' kinds with those of the head rows added. */
function sampleOf(
  sheet: ScannedSheet,
  firstRow: number,
  { wasm, options }: SheetContext
): { rows: (string | null)[][]; kinds: Uint8Array } {
  const kinds = sheet.kinds.slice();
  const rows: (string | null)[][] = [];
  const most = Math.min(SAMPLE_ROWS, SAMPLE_CELLS / sheet.width);
  let row = 0;
  for (const record of recordsOf(sheet.records, wasm)) {
    if (record.row < firstRow) continue;
    if (record.row !== row) {
      if (rows.length >= most && rows.length >= headRowsOf(options)) break;
      rows.push(emptyRow(sheet.width));
      row = record.row;
    }
    kinds[record.column - sheet.margin] |= record.kindBits;
    rows.at(-1)![record.column - sheet.margin] = record.text;
  }
  return { rows, kinds };
}

const hasComma = ({ rules }: Spelling): boolean =>
  rules.thousands === ',' || (rules.kind === 'float' && rules.decimal === ',');

function hintOf(name: string, bits: number, { options, isUntyped }: SheetContext): ColumnHint {
  if (isUntyped) return { name };
  const kinds = new CellKinds();
  KINDS.forEach((kind, index) => kind && bits & (1 << index) && kinds.saw(kind, ''));
  // Somebody made these cells text. As a number, "1.10" would lose a digit, and "3,10" may be a list.
  const hint = kinds.hint(name, bits & TRAILING_ZERO ? [] : ALL_SPELLINGS);
  if (hint.declared || options.decimal) return hint;
  const candidates = (hint.candidates ?? ALL_SPELLINGS).filter(one => !hasComma(one));
  const has = (kind: string): boolean => Boolean(bits & (1 << KINDS.indexOf(kind)));
  return { name, candidates, hasPointsAsText: has('BIGINT') && !has('DOUBLE') };
}

/** Errors are ignored here, since reading the whole sheet will report them. */
export function showFirstRowsOfSheet(
  content: Content,
  start: ScannedSheet,
  context: SheetContext
): void {
  if (!currentScope().onProgress) return;
  try {
    // The last row may be cut short.
    const lines = headOf(start, context).slice(0, -1);
    const layout = findLayout(lines, context.options, context.name, SILENT, start.margin);
    const rows = lines.slice(layout.start).filter(line => !isEmpty(line));
    showFirstRows(
      content,
      givenNames(layout.names, context.options),
      rows.map(line => line.cells)
    );
  } catch (error) {
    if (!(error instanceof LiquerError)) throw error;
  }
}

export async function tableOf(whole: ScannedSheet, context: SheetContext): Promise<DataFrame> {
  const { name, wasm, options, log } = context;
  const lastLine = lastRowOf(whole, wasm);
  const sheet = options.footer
    ? await withoutFooter(whole, options.footer, headRowsOf(options), context)
    : whole;
  const head = headOf(sheet, context);
  const layout = namedLayout(
    findLayout(head, options, name, log, sheet.margin),
    options,
    name,
    log
  );
  const firstRow = (head[layout.start - 1]?.number ?? 0) + 1;
  if (wasm.exports.hasTrimmedText.value)
    log.info(`${name}: spaces around texts were dropped. The option tidy=no keeps them.`, {
      code: 'spaces-trimmed',
      file: name
    });
  const { rows, kinds } = sampleOf(sheet, firstRow, context);
  const columns = layout.names.map((column, index) => hintOf(column, kinds[index], context));
  if (sheet.hasUncalculated)
    log.warn(
      `${name} has formulas without saved results; they read as missing. Open and save it in a spreadsheet.`,
      { code: 'uncalculated-formulas', file: name }
    );
  const hasMerges = sheet.merges.some((row, index) => index % 3 === 1 && row >= firstRow);
  const records = hasMerges ? new RecordFile(name) : sheet.records;
  try {
    if (hasMerges && (await fillMerged(sheet, firstRow, wasm, records)))
      log.info(`${name}: merged cells gave their value to each of their rows.`, {
        code: 'merged-cells',
        file: name
      });
    const text = options.text?.filter(
      kept => !context.isOneOfSeveral || kept === '*' || layout.names.includes(kept)
    );
    const sample = {
      columns,
      sample: rows,
      options: { ...options, text },
      normalizesText: options.tidy ?? true
    };
    const declared = columns.map(hint => (staysText(sample, hint) ? undefined : hint.declared));
    const header = layout.header?.rowToMatch.cells ?? [];
    const ending = new TableEnding(name, layout, options);
    const typingLog = new HeldLog();
    const settings = { records, firstRow, margin: sheet.margin, header, declared };
    // Progress was counted while the file was unpacked, which takes most of the time.
    const frame = await withScope({ onProgress: undefined }, () =>
      loadColumns(
        {
          // No script for workers, since the shared strings lie in this thread's memory.
          scanner: setup => new RecordScanner(wasm, setup, settings),
          schema: () => ({ sample, finish: frame => finishTable(frame, layout) })
        },
        {
          content: records.content,
          head: undefined,
          settings: undefined,
          span: { start: 0, end: records.blocks, blockBytes: 1 },
          confirm: (landmarks: Landmarks) => ending.add(landmarks),
          nonDataTexts: () => ending.nonDataTexts
        },
        options,
        typingLog
      )
    );
    ending.report(log, { lastLine });
    typingLog.passTo(log);
    return frame;
  } finally {
    if (hasMerges) records.remove();
  }
}
