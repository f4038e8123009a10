// The worker of other-formats.ts. It parses a workbook with SheetJS and writes its sheets as xlsx's
// XML, so that one set of cell rules serves all formats.
import fs from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';
import { read, utils, type CellObject, type WorkSheet } from '@e965/xlsx';
import { escapeHtml } from '../../base/html';
import type { ConversionJob, ConvertedBook } from './other-formats';

const ERROR_VALUES: Readonly<Record<number, string>> = {
  0: '#NULL!',
  7: '#DIV/0!',
  15: '#VALUE!',
  23: '#REF!',
  29: '#NAME?',
  36: '#NUM!'
};
const FLUSH_LENGTH = 1 << 20;

const styles = new Map([['General', 0]]);

/** A `c` element from after its `r` attribute up to its closing tag. */
function cellXml({ t: type, v: value, z: format = 'General', f: formula }: CellObject): string {
  if (value === undefined || type === 'z') return formula === undefined ? '>' : '><f/>';
  if (type === 'e') return ` t="e"><v>${ERROR_VALUES[value as number] ?? '#N/A'}</v>`;
  if (typeof value === 'boolean') return ` t="b"><v>${Number(value)}</v>`;
  if (typeof value === 'string')
    return ` t="str"><v>${escapeHtml(value).replaceAll('_x', '_x005F_x')}</v>`;
  if (value instanceof Date) return ` t="d"><v>${value.toJSON() ?? ''}</v>`;
  if (!styles.has(String(format))) styles.set(String(format), styles.size);
  return ` s="${styles.get(String(format))}"><v>${value}</v>`;
}

function writeSheet(descriptor: number, sheet: WorkSheet | undefined): void {
  let xml = '<sheetData>';
  // Both lists have holes, which forEach skips.
  sheet?.['!data']?.forEach((cells, row) => {
    xml += `<row r="${row + 1}">`;
    cells?.forEach((cell, column) => {
      if (cell) xml += `<c r="${utils.encode_col(column)}"${cellXml(cell)}</c>`;
    });
    xml += '</row>';
    if (xml.length < FLUSH_LENGTH) return;
    fs.appendFileSync(descriptor, xml);
    xml = '';
  });
  const merges = sheet?.['!merges']?.map(
    range => `<mergeCell ref="${utils.encode_range(range)}"/>`
  );
  fs.appendFileSync(descriptor, `${xml}</sheetData>${merges?.join('') ?? ''}`);
}

function convert({ file, isHtml, output }: ConversionJob): ConvertedBook {
  const bytes = fs.readFileSync(file);
  const book = read(isHtml ? bytes.toString().trimStart() : bytes, {
    type: isHtml ? 'string' : 'buffer',
    raw: isHtml,
    sheetRows: output ? 0 : 1,
    dense: true,
    cellNF: true,
    cellText: false,
    cellHTML: false,
    cellFormula: true,
    sheetStubs: true
  });
  const offsets = [0];
  if (output) {
    const descriptor = fs.openSync(output, 'w');
    for (const name of book.SheetNames) {
      writeSheet(descriptor, book.Sheets[name]);
      offsets.push(fs.fstatSync(descriptor).size);
    }
    fs.closeSync(descriptor);
  }
  return {
    sheets: book.SheetNames.map((name, index) => ({
      name,
      isHidden: Boolean(book.Workbook?.Sheets?.[index]?.Hidden)
    })),
    is1904: Boolean(book.Workbook?.WBProps?.date1904),
    formats: [...styles.keys()],
    offsets
  };
}

parentPort!.postMessage(convert(workerData));
