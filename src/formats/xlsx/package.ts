// Finds the parts of an xlsx package by their relationships (Open Packaging Conventions, ECMA-376
// Part 2), and reads the small ones: the workbook and its styles.
import path from 'node:path';
import { attributesOf } from '../../base/xml';
import type { Workbook } from './book';
import { unreadable, type ZipFile } from './zip';

/** The list of sheets and the styles are each read as one string. */
const MAX_SMALL_PART_BYTES = 100e6;

/** The attributes of each tag `name`, with the `_x000D_` escapes of ECMA-376's `ST_Xstring` undone. */
function tags(xml: string, name: string, parent?: string): Partial<Record<string, string>>[] {
  const unescape = (text = ''): string =>
    text.replace(/_x([\da-fA-F]{4})_/g, (_, code) => String.fromCharCode(parseInt(code, 16)));
  return attributesOf(xml, name, parent).map(attributes =>
    Object.fromEntries(Object.entries(attributes).map(([key, text]) => [key, unescape(text)]))
  );
}

function encodingOf(head: Buffer): string | undefined {
  if (head[0] === 0xff || head[1] === 0) return 'utf-16le';
  if (head[0] === 0xfe || head[0] === 0) return 'utf-16be';
  // .NET declares UTF-16 for text that is then saved as UTF-8.
  return /^<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(head.toString('latin1', 0, 200))?.[1];
}

async function* utf8Part(zip: ZipFile, name: string): AsyncGenerator<Uint8Array> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let isFirst = true;
  for await (const piece of zip.read(name)) {
    const encoding = isFirst ? encodingOf(piece) : undefined;
    isFirst = false;
    try {
      if (encoding) decoder = new TextDecoder(encoding);
    } catch {
      throw unreadable(zip.content, `its part ${name} has the unknown encoding ${encoding}`);
    }
    yield decoder ? Buffer.from(decoder.decode(piece, { stream: true })) : piece;
  }
}

/** A part's whole XML without comments, or an empty string if there is no such part. */
async function smallPart(zip: ZipFile, name: string | undefined): Promise<string> {
  if (!name || !zip.has(name)) return '';
  const pieces = [];
  let size = 0;
  for await (const piece of utf8Part(zip, name)) {
    if ((size += piece.length) > MAX_SMALL_PART_BYTES)
      throw unreadable(
        zip.content,
        `its part ${name} has more than ${MAX_SMALL_PART_BYTES / 1e6} MB`
      );
    pieces.push(piece);
  }
  return Buffer.concat(pieces)
    .toString()
    .replace(/<!--[^]*?(-->|$)/g, '');
}

/**
 * The parts that `part` refers to. `type` is the last word of the relationship's type, which is the
 * same in Strict and Transitional files.
 */
async function relationshipsOf(
  zip: ZipFile,
  part: string
): Promise<Record<'id' | 'type' | 'part', string>[]> {
  const { dir, base } = path.posix.parse(part);
  const xml = await smallPart(zip, path.posix.join(dir, '_rels', `${base}.rels`));
  return tags(xml, 'Relationship').map(({ Id = '', Type = '', Target = '' }) => ({
    id: Id,
    type: path.posix.basename(Type),
    part: path.posix.resolve('/', dir, Target.replaceAll('\\', '/')).slice(1)
  }));
}

/** Undefined if the zip file holds a workbook of another format, or none. */
export async function openPackage(zip: ZipFile): Promise<Workbook | undefined> {
  const main =
    (await relationshipsOf(zip, '')).find(link => link.type === 'officeDocument')?.part ??
    'xl/workbook.xml';
  if (!zip.has(main) || main.endsWith('.bin')) return undefined;
  const workbook = await smallPart(zip, main);
  const relationships = await relationshipsOf(zip, main);
  const beside = (name: string): string => path.posix.join(path.posix.dirname(main), `${name}.xml`);
  const partOfType = (type: string): string =>
    relationships.find(link => link.type === type)?.part ?? beside(type);
  const sheets = tags(workbook, 'sheet', 'sheets');
  return {
    sheets: sheets.map(({ name = '', state = '' }) => ({ name, isHidden: /hidden/i.test(state) })),
    is1904: tags(workbook, 'workbookPr').some(({ date1904 = '' }) => /^(1|true)$/i.test(date1904)),
    async numberFormats() {
      const styles = await smallPart(zip, partOfType('styles'));
      const codes = new Map(
        tags(styles, 'numFmt', 'numFmts').map(format => [
          Number(format.numFmtId),
          format.formatCode
        ])
      );
      return tags(styles, 'xf', 'cellXfs').map(
        ({ numFmtId = 0 }) => codes.get(Number(numFmtId)) ?? Number(numFmtId)
      );
    },
    sharedStrings: () =>
      zip.has(partOfType('sharedStrings')) ? utf8Part(zip, partOfType('sharedStrings')) : [],
    sheet: index =>
      utf8Part(
        zip,
        relationships.find(link => link.id === sheets[index].id)?.part ??
          beside(`worksheets/sheet${index + 1}`)
      )
  };
}
