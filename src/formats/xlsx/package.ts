// Finds an xlsx file's parts, and reads the small ones.
import path from 'node:path';
import type { Book } from './book';
import { unreadable, type ZipFile } from './zip';

/** The list of sheets and the styles are each read as one string. */
const MAX_SMALL_PART_BYTES = 100e6;
const NAMED: Readonly<Record<string, string>> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'"
};

type Attributes = Readonly<Partial<Record<string, string>>>;

function unescape(text: string): string {
  return text
    .replace(/&(?:#(x[\da-fA-F]{1,5}|\d{1,6})|(amp|lt|gt|quot|apos));/g, (_, code, name) =>
      code ? String.fromCodePoint(Number(`0${code}`)) : NAMED[name]
    )
    .replace(/_x([\da-fA-F]{4})_/g, (_, code) => String.fromCharCode(parseInt(code, 16)));
}

/** The attributes of each tag with this name. Prefixes are dropped. */
function tags(xml: string, name: string): Attributes[] {
  const pattern = new RegExp(`<(?:[\\w.-]+:)?${name}(?=[\\s/>])([^<]*)`, 'g');
  return Array.from(xml.matchAll(pattern), ([, rest]) =>
    Object.fromEntries(
      Array.from(
        rest.matchAll(/(?<=[\s:])(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g),
        ([, key, double, single]) => [key, unescape(double ?? single)]
      )
    )
  );
}

/** What lies inside the first element with this name. */
function inside(xml: string, name: string): string {
  return xml.split(new RegExp(`</?(?:[\\w.-]+:)?${name}(?=[\\s>])`), 3)[1] ?? '';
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

/** Empty if there is no such part. */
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

/** The parts that a part refers to. Strict and transitional files share the last word of a type. */
async function linksOf(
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

/** Nothing if the zip file holds a workbook of another format, or none. */
export async function openPackage(zip: ZipFile): Promise<Book | undefined> {
  const main =
    (await linksOf(zip, '')).find(link => link.type === 'officeDocument')?.part ??
    'xl/workbook.xml';
  if (!zip.has(main) || main.endsWith('.bin')) return undefined;
  const workbook = await smallPart(zip, main);
  const links = await linksOf(zip, main);
  const beside = (name: string): string => path.posix.join(path.posix.dirname(main), `${name}.xml`);
  const partOf = (type: string): string =>
    links.find(link => link.type === type)?.part ?? beside(type);
  const sheets = tags(inside(workbook, 'sheets'), 'sheet');
  return {
    sheets: sheets.map(({ name = '', state = '' }) => ({ name, isHidden: /hidden/i.test(state) })),
    is1904: tags(workbook, 'workbookPr').some(({ date1904 = '' }) => /^(1|true)$/i.test(date1904)),
    async formats() {
      const styles = await smallPart(zip, partOf('styles'));
      const codes = new Map(
        tags(inside(styles, 'numFmts'), 'numFmt').map(format => [
          Number(format.numFmtId),
          format.formatCode
        ])
      );
      return tags(inside(styles, 'cellXfs'), 'xf').map(
        ({ numFmtId = 0 }) => codes.get(Number(numFmtId)) ?? Number(numFmtId)
      );
    },
    sharedStrings: () =>
      zip.has(partOf('sharedStrings')) ? utf8Part(zip, partOf('sharedStrings')) : [],
    sheet: index =>
      utf8Part(
        zip,
        links.find(link => link.id === sheets[index].id)?.part ??
          beside(`worksheets/sheet${index + 1}`)
      )
  };
}
