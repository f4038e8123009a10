import { Zip, ZipDeflate } from 'fflate';
import { escapeHtml } from '../../base/html';
import { LiquerError } from '../../base/errors';
import { isNumeric, isTemporal, ZONED, type Column } from '../../plan/column';
import type { DataFrame } from '../../dataframe/dataframe';

const MAX_ROWS = 1_048_575;
const MAX_COLUMNS = 16_384;
const MAX_CELL_LENGTH = 32_767;

const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const SHEET_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
const STYLE = { date: 1, timestamp: 2, header: 3 };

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
  ),
  'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONS}"><sheets><sheet name="Sheet1" sheetId="1" r:id="r0"/></sheets></workbook>`,
  'xl/styles.xml':
    `<styleSheet ${MAIN}><numFmts count="2"><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/>` +
    '<numFmt numFmtId="165" formatCode="yyyy\\-mm\\-dd\\ hh:mm:ss"/></numFmts>' +
    '<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>' +
    '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>' +
    '<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>' +
    '<cellXfs count="4"><xf/><xf numFmtId="164" applyNumberFormat="1"/><xf numFmtId="165" applyNumberFormat="1"/>' +
    '<xf fontId="1" applyFont="1"/></cellXfs>' +
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
};

function letters(index: number): string {
  return (
    (index >= 26 ? letters(Math.floor(index / 26) - 1) : '') +
    String.fromCharCode(65 + (index % 26))
  );
}

/** An inline string is never run as a formula. */
function textCell(place: string, text: string, style = 0): string {
  if (text.length > MAX_CELL_LENGTH)
    throw new LiquerError(
      `Cell ${place} has more than the ${MAX_CELL_LENGTH} characters that xlsx allows`
    );
  const safe = escapeHtml(text).replace(
    /_(?=x[0-9a-fA-F]{4}_)|[\0-\x08\x0b-\x1f\ufffe\uffff]/g,
    character => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`
  );
  return `<c r="${place}" s="${style}" t="inlineStr"><is><t xml:space="preserve">${safe}</t></is></c>`;
}

/** What a spreadsheet would round, shift or refuse is written as text. */
function cell(place: string, text: string, column: Column): string {
  if (column.type === 'boolean')
    return `<c r="${place}" t="b"><v>${text === 'true' ? 1 : 0}</v></c>`;
  const fitsNumber =
    column.type === 'float' ? !text.endsWith('inf') : text.replace(/\D/g, '').length <= 15;
  if (isNumeric(column) && fitsNumber) return `<c r="${place}"><v>${text}</v></c>`;
  if (isTemporal(column) && column.sql !== ZONED && !/\.\d{3}0*[1-9]/.test(text)) {
    const serial =
      Date.parse(column.type === 'date' ? text : `${text.replace(' ', 'T')}Z`) / 86_400_000 +
      25_569;
    if (serial > 60)
      return `<c r="${place}" s="${column.type === 'date' ? STYLE.date : STYLE.timestamp}"><v>${serial}</v></c>`;
  }
  return textCell(place, text);
}

async function* sheet(frame: DataFrame): AsyncGenerator<string> {
  const { columns } = frame;
  const places = columns.map((_, index) => letters(index));
  const widths = columns.map(({ name, type }, index) => {
    const width = Math.min(50, Math.max(name.length + 2, type === 'timestamp' ? 20 : 12));
    return `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`;
  });
  const header = columns.map(({ name }, index) =>
    textCell(`${places[index]}1`, name, STYLE.header)
  );
  yield `${XML}<worksheet ${MAIN}><cols>${widths.join('')}</cols><sheetData><row r="1">${header.join('')}</row>`;
  let number = 1;
  const row = (cells: (string | null)[]): string =>
    `<row r="${++number}">${cells.map((text, index) => (text === null ? '' : cell(places[index] + number, text, columns[index]))).join('')}</row>`;
  for await (const batch of frame.textRows()) yield batch.map(row).join('');
  yield '</sheetData></worksheet>';
}

/** Written here because the spreadsheet library holds a whole workbook in memory. */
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
  const open = (name: string): ZipDeflate => {
    const part = new ZipDeflate(name, { level: 3 });
    zip.add(part);
    return part;
  };
  for (const [name, xml] of Object.entries(FIXED_PARTS))
    open(name).push(Buffer.from(XML + xml), true);
  const part = open('xl/worksheets/sheet1.xml');
  for await (const xml of sheet(frame)) {
    part.push(Buffer.from(xml));
    yield* pending.splice(0);
  }
  part.push(new Uint8Array(), true);
  zip.end();
  yield* pending;
}
