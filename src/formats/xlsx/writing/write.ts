// Writes a dataframe as an xlsx package with one sheet. row-xml.ts makes the XML of the rows.
import { pipeline, Readable } from 'node:stream';
import { crc32, createDeflateRaw } from 'node:zlib';
import { Zip, type ZipInputFile } from 'fflate';
import { findingOf, LiquerError, messageOf } from '../../../base/errors';
import type { DataFrame } from '../../../dataframe/dataframe';
import { chunksOf, type Writable } from '../../../runtime/files/writing';
import { currentScope } from '../../../runtime/scope';
import { appearancesOf } from './appearance';
import { columnLetters, headerXml, rowsXml } from './row-xml';

/** A sheet's rows, less one for the header. */
const MAX_ROWS = 1_048_575;
const MAX_COLUMNS = 16_384;
/** The most that a zip entry holds without Zip64, which older spreadsheets cannot open. */
const MAX_PART_BYTES = 2 ** 32 - 2;
const DEFLATED = 8;
/**
 * Bit 3 of an entry's flags says that its size and checksum follow its data. fflate sets it in the
 * local header only, and calamine and 7-Zip refuse a directory that disagrees. fflate writes `flag`
 * to both places, from bit 1 up.
 */
const HAS_DATA_DESCRIPTOR = ((1 << 3) >> 1) as ZipInputFile['flag'];
/** Without a date, fflate reads the clock for each of those places, and they may disagree too. */
const MODIFIED = '1980-01-01T12:00:00';

const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const SHEET_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';

const relationships = (...links: [type: string, target: string][]): string =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">` +
  links
    .map(
      ([type, target], index) =>
        `<Relationship Id="r${index}" Type="${RELATIONS}/${type}" Target="${target}"/>`
    )
    .join('') +
  '</Relationships>';

const FIXED_PARTS: Readonly<Record<string, string>> = {
  '[Content_Types].xml':
    `<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
    `<Override PartName="/xl/workbook.xml" ContentType="${SHEET_TYPE}.sheet.main+xml"/>` +
    `<Override PartName="/xl/worksheets/sheet1.xml" ContentType="${SHEET_TYPE}.worksheet+xml"/>` +
    `<Override PartName="/xl/styles.xml" ContentType="${SHEET_TYPE}.styles+xml"/></Types>`,
  '_rels/.rels': relationships(['officeDocument', 'xl/workbook.xml']),
  'xl/_rels/workbook.xml.rels': relationships(
    ['worksheet', 'worksheets/sheet1.xml'],
    ['styles', 'styles.xml']
  )
};

/** Indexes into `cellXfs`. Style 0 is the default, and one for each number format comes last. */
const [HEADER_STYLE, FIRST_FORMAT_STYLE] = [1, 2];
/** Lower ids are those of built-in formats. */
const FIRST_FORMAT_ID = 164;

function stylesXml(formats: readonly string[]): string {
  const each = (xml: (id: number, code: string) => string): string =>
    formats.map((code, index) => xml(FIRST_FORMAT_ID + index, code)).join('');
  const codes = each((id, code) => `<numFmt numFmtId="${id}" formatCode="${code}"/>`);
  return (
    `<styleSheet ${MAIN}>${codes && `<numFmts count="${formats.length}">${codes}</numFmts>`}` +
    '<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>' +
    '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>' +
    '<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>' +
    `<cellXfs count="${FIRST_FORMAT_STYLE + formats.length}"><xf/><xf fontId="1" applyFont="1"/>` +
    `${each(id => `<xf numFmtId="${id}" applyNumberFormat="1"/>`)}</cellXfs>` +
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
  );
}

/** Spreadsheets keep a filter's range under this hidden name, as well as in its sheet. */
const workbookXml = (lastColumn: string, lastRow: number): string =>
  `<workbook ${MAIN} xmlns:r="${RELATIONS}"><bookViews><workbookView/></bookViews>` +
  '<sheets><sheet name="Sheet1" sheetId="1" r:id="r0"/></sheets>' +
  '<definedNames><definedName name="_xlnm._FilterDatabase" localSheetId="0" hidden="1">' +
  `Sheet1!$A$1:$${lastColumn}$${lastRow}</definedName></definedNames></workbook>`;

const FROZEN_HEADER =
  '<sheetViews><sheetView workbookViewId="0">' +
  '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>' +
  '</sheetView></sheetViews>';

async function* sheetXml(
  frame: DataFrame,
  range: string,
  widths: readonly number[],
  styles: readonly number[]
): AsyncGenerator<string | Uint8Array> {
  const cols = widths.map(
    (width, index) =>
      `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`
  );
  yield `${XML}<worksheet ${MAIN}><dimension ref="${range}"/>${FROZEN_HEADER}<cols>${cols.join('')}</cols><sheetData>`;
  try {
    yield await headerXml(frame.columns, HEADER_STYLE);
    yield* rowsXml(frame, styles);
  } catch (error) {
    // The SQL of row-xml.ts raises this one. The fault is the table's, not the database's.
    const finding = findingOf(error);
    throw finding.code === 'cell-too-long'
      ? new LiquerError(messageOf(error)).withFinding(finding)
      : error;
  }
  yield `</sheetData><autoFilter ref="${range}"/></worksheet>`;
}

async function partsOf(frame: DataFrame, rows: number): Promise<[name: string, xml: Writable][]> {
  const appearances = await appearancesOf(frame);
  const formats = [...new Set(appearances.flatMap(({ format }) => format ?? []))];
  const styles = appearances.map(({ format }) =>
    format ? FIRST_FORMAT_STYLE + formats.indexOf(format) : 0
  );
  const widths = appearances.map(({ width }) => width);
  const [lastColumn, lastRow] = [columnLetters(frame.columns.length - 1), rows + 1];
  const small = {
    ...FIXED_PARTS,
    'xl/workbook.xml': workbookXml(lastColumn, lastRow),
    'xl/styles.xml': stylesXml(formats)
  };
  return [
    ...Object.entries(small).map(([name, xml]): [string, string] => [name, XML + xml]),
    ['xl/worksheets/sheet1.xml', sheetXml(frame, `A1:${lastColumn}${lastRow}`, widths, styles)]
  ];
}

/** Packs off the main thread, and keeps the entry's size and checksum up to date. */
function deflated(xml: Writable, entry: ZipInputFile): AsyncIterable<Uint8Array<ArrayBuffer>> {
  const { signal } = currentScope();
  async function* measured(): AsyncGenerator<Uint8Array> {
    for await (const piece of chunksOf(xml)) {
      signal?.throwIfAborted();
      if ((entry.size += piece.length) > MAX_PART_BYTES)
        throw new LiquerError('This table takes more than 4 GB as a sheet. Use CSV or Parquet.');
      if (piece.length > 0) entry.crc = crc32(piece, entry.crc);
      yield piece;
    }
  }
  const deflate = createDeflateRaw({ level: 3, chunkSize: 1 << 18 });
  return pipeline(Readable.from(measured(), { highWaterMark: 2 }), deflate, () => undefined);
}

/** Streams the file. SheetJS is not used, because it holds a whole workbook in memory. */
export async function* writeXlsx(frame: DataFrame): AsyncGenerator<Uint8Array> {
  const rows = await frame.count();
  if (rows > MAX_ROWS || frame.columns.length > MAX_COLUMNS) {
    throw new LiquerError(
      `A sheet holds ${MAX_ROWS} rows of ${MAX_COLUMNS} columns; this table has ${rows} of ${frame.columns.length}. Use CSV or Parquet.`
    );
  }
  const pending: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    pending.push(chunk);
  });
  for (const [filename, xml] of await partsOf(frame, rows)) {
    const entry: ZipInputFile = {
      filename,
      size: 0,
      crc: 0,
      compression: DEFLATED,
      flag: HAS_DATA_DESCRIPTOR,
      mtime: MODIFIED
    };
    zip.add(entry);
    for await (const piece of deflated(xml, entry)) {
      entry.ondata!(null, piece, false);
      yield* pending.splice(0);
    }
    entry.ondata!(null, new Uint8Array(), true);
  }
  zip.end();
  yield* pending;
}
