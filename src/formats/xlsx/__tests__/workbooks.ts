// Builds xlsx files from pieces of XML.
import { strToU8, zipSync } from 'fflate';
import { Content } from '../../..';
import { readWorkbook } from '../read';

const SCHEMAS = 'http://schemas.openxmlformats.org';
const LINKS = `${SCHEMAS}/officeDocument/2006/relationships`;
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main" xmlns:x="${SCHEMAS}/spreadsheetml/2006/main"`;
const TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';

/** A style's index is its place here. */
export const FORMATS = [0, 14, 22, 21, 46, '00000', '0.0" days"', 'yyyy\\-mm\\-dd', '[Red]0.0E+0'];

const links = (...list) =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${list
    .map(([type, to], id) => `<Relationship Id="r${id}" Type="${LINKS}/${type}" Target="${to}"/>`)
    .join('')}</Relationships>`;

export function partsOf(rows, { strings = '', after = '', is1904 = false, prefix = '' } = {}) {
  const codes = FORMATS.map((code, index) =>
    typeof code === 'string'
      ? `<numFmt numFmtId="${164 + index}" formatCode="${code.replaceAll('"', '&quot;')}"/>`
      : ''
  );
  const styles = FORMATS.map(
    (code, index) => `<xf numFmtId="${typeof code === 'string' ? 164 + index : code}"/>`
  );
  const prefixed = xml => xml.replace(/<(\/?)(?=\w)/g, `<$1${prefix}`);
  return {
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">
      <Override PartName="/xl/workbook.xml" ContentType="${TYPE}.sheet.main+xml"/>
      <Override PartName="/xl/texts.xml" ContentType="${TYPE}.sharedStrings+xml"/>
      <Override PartName="/xl/styles.xml" ContentType="${TYPE}.styles+xml"/></Types>`,
    '_rels/.rels': links(['officeDocument', '/xl/workbook.xml']),
    'xl/_rels/workbook.xml.rels': links(
      ['worksheet', '/xl/worksheets/data.xml'],
      ['sharedStrings', 'texts.xml'],
      ['styles', 'styles.xml']
    ),
    'xl/workbook.xml': prefixed(
      `<workbook ${MAIN} xmlns:r="${LINKS}"><workbookPr date1904="${is1904}"/><sheets><sheet name="S" sheetId="1" r:id="r0"/></sheets></workbook>`
    ),
    'xl/styles.xml': prefixed(
      `<styleSheet ${MAIN}><numFmts>${codes.join('')}</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs>${styles.join('')}</cellXfs></styleSheet>`
    ),
    'xl/texts.xml': prefixed(`<sst ${MAIN}>${strings}</sst>`),
    'xl/worksheets/data.xml': prefixed(
      `<?xml version="1.0"?>\n<worksheet ${MAIN}><sheetData>${rows}</sheetData>${after}</worksheet>`
    )
  };
}

export const zipOf = (parts, level = 1) =>
  Buffer.from(
    zipSync(
      Object.fromEntries(
        Object.entries(parts).map(([name, xml]) => [
          name,
          typeof xml === 'string' ? strToU8(xml) : xml
        ])
      ),
      { level }
    )
  );

export async function tableOf(frame) {
  const rows = [];
  for await (const batch of frame.textRows()) rows.push(...batch);
  return { columns: frame.columns.map(({ name, sql }) => `${name} ${sql}`), rows };
}

export const QUIET = { info() {}, warn() {} };

export const read = async (bytes, options = {}, log = QUIET, sizes = undefined) =>
  tableOf(await readWorkbook(Content.fromBytes(bytes, 'f'), options, log, sizes));
