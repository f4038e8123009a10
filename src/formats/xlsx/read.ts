import { read, SSF, type CellObject, type WorkBook, type WorkSheet } from '@e965/xlsx';

import type { Content } from '../../runtime/content';
import type { Log } from '../../runtime/log';
import { LiquerError, messageOf } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import type { DataFrame } from '../../dataframe/dataframe';
import { CellKinds } from '../inference/cells';
import { startsWith } from '../text/encoding';
import { findLayout, finishTable, isEmpty } from '../csv/header';
import { ALL_SPELLINGS } from '../inference/inference';
import type { ReadOptions } from '../../dataframe/read-options';
import type { Line } from '../csv/tokenizer';
import { typeRows } from '../inference/typing';
import { SAMPLE_ROWS } from '../inference/evidence';
import { checkZip, unpackingLimit } from '../unpacking';

/** A sheet is parsed as one string, and JavaScript's longest is about this. */
const MAX_PART_BYTES = 500e6;
/** Rows that have anything, times columns. One stray cell far to the right makes them many. */
const MAX_CELLS = 50e6;
const MS_PER_DAY = 86_400_000;

export function openWorkbook(content: Content): WorkBook {
  const bytes = content.bytes();
  if (bytes.length === 0) throw new LiquerError(`${content.name} is empty`);
  try {
    if (startsWith(content, '504b'))
      checkZip(
        Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length),
        Math.min(MAX_PART_BYTES, unpackingLimit(bytes.length))
      );
    else if (!startsWith(content, 'd0cf11e0')) throw new Error('it is neither xlsx nor xls');
    return read(bytes, {
      dense: true,
      cellNF: true,
      cellText: false,
      cellHTML: false,
      cellFormula: true,
      sheetStubs: true
    });
  } catch (error) {
    throw new LiquerError(`Cannot read the workbook ${content.name}: ${messageOf(error)}`);
  }
}

const rowsOf = (sheet: WorkSheet | undefined): (CellObject | undefined)[][] =>
  Array.from(sheet?.['!data'] ?? [], row => row ?? []);

function chooseSheet(
  { SheetNames: names, Sheets: sheets, Workbook: details }: WorkBook,
  wanted: string | undefined,
  file: string,
  log: Log
): string {
  if (wanted) {
    const name = names.includes(wanted)
      ? wanted
      : /^\d+$/.test(wanted)
        ? names[Number(wanted)]
        : undefined;
    if (name !== undefined) return name;
    throw new LiquerError(
      `${file} has no sheet "${wanted}".${didYouMean(wanted, names) || ` Its sheets are ${names.join(', ')}.`}`
    );
  }
  const isTable = (name: string): boolean =>
    rowsOf(sheets[name]).some(row => row.filter(cell => cell?.v !== undefined).length > 1);
  const visible = names.filter((_, index) => !details?.Sheets?.[index]?.Hidden);
  const name = visible.find(isTable) ?? visible[0] ?? names[0];
  if (names.length > 1) {
    log[name === names[0] ? 'info' : 'warn'](
      `${file}: read the sheet "${name}", of ${names.join(', ')}. The option sheet=NAME picks another.`
    );
  }
  return name;
}

const tooManyCells = (name: string): Error =>
  new LiquerError(`${name} spans more than ${MAX_CELLS / 1e6} million cells`);

export async function readWorkbook(
  content: Content,
  options: ReadOptions,
  log: Log
): Promise<DataFrame> {
  const workbook = openWorkbook(content);
  const sheet = chooseSheet(workbook, options.sheet, content.name, log);
  const name = `${content.name} (sheet ${sheet})`;
  const rows = rowsOf(workbook.Sheets[sheet]);
  const count = rows.filter(row => row.length > 0).length;
  if (rows.reduce((sum, row) => sum + row.length, 0) > MAX_CELLS) throw tooManyCells(name);
  const width = rows.reduce(
    (most, row) => Math.max(most, row.findLastIndex(cell => cell?.v !== undefined) + 1),
    0
  );
  if (count * width > MAX_CELLS) throw tooManyCells(name);
  const reader = new CellReader(
    workbook.Workbook?.WBProps?.date1904 ?? false,
    options.tidy ?? true
  );
  const linesOf = (from: number, to: number | undefined, kinds: CellKinds[]): Line[] =>
    rows.slice(from, to).map((row, index) => ({
      number: from + index + 1,
      cells: row.length > 0 ? kinds.map((column, at) => reader.text(row[at], column)) : []
    }));
  const freshKinds = (): CellKinds[] => Array.from({ length: width }, () => new CellKinds());

  const layout = findLayout(
    linesOf(0, (options.header ?? 0) + 200, freshKinds()),
    options.header,
    name,
    log
  );
  const kinds = freshKinds();
  const data = linesOf(layout.start, undefined, kinds)
    .filter(line => !isEmpty(line))
    .map(line => line.cells);
  const columns = kinds.map((column, index) => {
    // Somebody made these cells text, and as a number "1.10" would lose its last digit.
    const hasTrailingZero = data.some(row => /^\d+\.\d+0$/.test(row[index] ?? ''));
    return column.hint(layout.names[index], hasTrailingZero ? [] : ALL_SPELLINGS);
  });
  if (reader.uncalculated)
    log.warn(
      `${name} has formulas without saved results; they read as missing. Open and save it in a spreadsheet.`
    );
  const source = {
    columns,
    sample: data.slice(0, SAMPLE_ROWS),
    options,
    composes: options.tidy ?? true
  };
  return finishTable(await typeRows([data], source, log), layout, data.at(-1) ?? [], name, log);
}

const ERRORS: Readonly<Record<number, string>> = {
  0: '#NULL!',
  7: '#DIV/0!',
  15: '#VALUE!',
  23: '#REF!',
  29: '#NAME?',
  36: '#NUM!'
};

class CellReader {
  uncalculated = false;
  private readonly dateFormats = new Map<string, boolean>();

  constructor(
    private readonly is1904: boolean,
    private readonly trims: boolean
  ) {}

  text(cell: CellObject | undefined, kinds: CellKinds): string | null {
    if (cell?.v === undefined || cell.t === 'z') {
      this.uncalculated ||= cell?.f !== undefined;
      return null;
    }
    if (cell.t === 'e') return kinds.text(ERRORS[cell.v as number] ?? '#N/A');
    if (typeof cell.v === 'string')
      return kinds.text(
        (this.trims ? cell.v.replace(/^ +/, '').replace(/(?<! ) +$/, '') : cell.v) || null
      );
    const format = String(cell.z ?? '');
    if (typeof cell.v !== 'number') return kinds.text(cell.v);
    // A format such as 00000 shows a code with its leading zeros.
    if (/^00+$/.test(format) && Number.isInteger(cell.v) && cell.v >= 0)
      return kinds.text(String(cell.v).padStart(format.length, '0'));
    if (!this.dateFormats.has(format)) this.dateFormats.set(format, SSF.is_date(format));
    return this.dateFormats.get(format) ? this.moment(cell.v, format, kinds) : kinds.text(cell.v);
  }

  /** Worked out in UTC, so that the machine's time zone plays no part. */
  private moment(serial: number, format: string, kinds: CellKinds): string | null {
    if (/\[[hms]+\]/i.test(format)) return kinds.text(SSF.format('[h]:mm:ss', serial));
    // The 1900 system counts a 29 February 1900 that never was.
    const epoch = this.is1904 ? 24_107 : serial < 60 ? 25_568 : 25_569;
    const date = new Date(Math.round((serial - epoch) * MS_PER_DAY));
    if (Number.isNaN(date.getTime()) || date.getUTCFullYear() > 9999) return kinds.text(serial);
    const [day, time] = date
      .toISOString()
      .replace(/(\.000)?Z$/, '')
      .split('T');
    if (serial >= 0 && serial < 1 && !/[dy]/i.test(format)) return kinds.saw('TIME', time);
    return time === '00:00:00' ? kinds.saw('DATE', day) : kinds.saw('TIMESTAMP', `${day} ${time}`);
  }
}
