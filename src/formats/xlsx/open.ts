// Tells a workbook's real format by its first bytes, whatever its name says, and opens it.
import { LiquerError } from '../../base/errors';
import type { Content } from '../../runtime/content';
import type { Log } from '../../runtime/log';
import { asUtf8, startsWith } from '../text/encoding';
import { MAX_IN_MEMORY_BYTES, type Workbook } from './book';
import { openPackage } from './package';
import { unreadable, ZipFile } from './zip';

/** Many programs export delimited text, often in UTF-16, under the name of a workbook. */
export function isDelimitedText(content: Content): boolean {
  const head = Buffer.from(content.head(1 << 16));
  const isUtf16 = startsWith(content, 'fffe') || startsWith(content, 'feff');
  const text = isUtf16 ? head.toString('latin1', 2).replaceAll('\0', '') : head.toString();
  return !/^\s*</.test(text) && (isUtf16 || !/[\0-\x08]/.test(text)) && /[\r\n]/.test(text);
}

/** With `listsOnly`, the caller may use only `sheets`, which saves converting the other formats. */
export async function openBook(content: Content, log: Log, listsOnly = false): Promise<Workbook> {
  if (content.size === 0) throw new LiquerError(`${content.name} is empty`);
  const book =
    (startsWith(content, '504b') && (await openPackage(new ZipFile(content)))) ||
    (await openOther(content, log, listsOnly));
  if (book.sheets.length === 0) throw unreadable(content, 'it has no sheets');
  return book;
}

async function openOther(content: Content, log: Log, listsOnly: boolean): Promise<Workbook> {
  const { openWithSheetJs } = await import('./other-formats');
  if (startsWith(content, '504b')) {
    // SheetJS unpacks without a limit, so every part is measured first.
    const zip = new ZipFile(content, MAX_IN_MEMORY_BYTES);
    for (const name of zip.names) for await (const piece of zip.read(name)) void piece;
  } else if (!startsWith(content, 'd0cf11e0')) {
    // Many programs export a web page, or Excel 2003's XML, under the name of a workbook.
    const head = Buffer.from(content.head(1 << 16)).toString();
    const root = /^\s*</.test(head) && /<(table|(?:\w+:)?Workbook)[\s>]/i.exec(head)?.[1];
    if (!root) throw unreadable(content, 'it is neither xlsx nor xls');
    if (/table/i.test(root))
      return openWithSheetJs(await asUtf8(content, undefined, log), { isHtml: true, listsOnly });
  }
  return openWithSheetJs(content, { listsOnly });
}
