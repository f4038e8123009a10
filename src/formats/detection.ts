// Finds the format of a file that is no longer compressed.
import type { ReadOptions } from '../dataframe/read-options';
import type { Content } from '../runtime/content';
import { ARROW } from './arrow/format';
import { notATable, refuseBinary, refuseKnownKind } from './binary';
import { CSV } from './csv/format';
import { formatFor, isReadable } from './extensions';
import type { Format } from './format';
import { JSON_DOCUMENT, JSON_LINES } from './json/format';
import { TAR, ZIP } from './packing/format';
import { FORMATS } from './registry';
import { SQLITE } from './sqlite/format';
import { startsWith } from './text/encoding';
import { XLS, XLSX } from './xlsx/format';

const ZIPPED_DOCUMENTS: readonly [RegExp, string][] = [
  [/^word\/document\.xml$/, 'a Word document (docx)'],
  [/^ppt\/presentation\.xml$/, 'a PowerPoint presentation']
];
/** Parts of xlsx and xlsb, of ods, and of Apple's Numbers. */
const WORKBOOK_PART =
  /^\/?(_rels\/\.rels|xl\/.*\.(xml|bin)|meta-inf\/manifest\.xml|index\/document\.iwa)$/i;

/** The format whose signature the file starts with. If several share it, `named` is preferred. */
export function formatBySignature(content: Content, named?: Format): Format | undefined {
  const signed = FORMATS.filter(
    format => isReadable(format) && format.signature && startsWith(content, format.signature)
  );
  return signed.find(format => format === named) ?? signed[0];
}

/** Decide by the bytes, else by the extension, else take CSV. The format returned is readable. */
export async function detectFormat(
  content: Content,
  extension: string | undefined,
  { encoding, widths }: ReadOptions
): Promise<Format> {
  const named = formatFor(extension);
  const signed = formatBySignature(content, named);
  if (signed === XLSX || signed === ZIP) return zippedFormat(content, named);
  if (signed === XLS && /^(doc|ppt)$/.test(extension ?? '')) refuseBinary(content);
  if (signed) return signed;
  const head = Buffer.from(content.head(512)).toString('latin1');
  if (/^ustar(\0| {2}\0)/.test(head.slice(257))) return TAR;
  // An empty zip starts with its end-of-directory record, not with the usual signature.
  if (head.startsWith('PK\x05\x06')) return ZIP;
  refuseKnownKind(content);
  // Many programs name their files .db, and only the signature says that one is SQLite's.
  const isNamed = named && isReadable(named) && named !== SQLITE;
  if (isNamed && (named.signature || named.members || named.read === XLSX.read)) return named;
  // An Arrow stream has no signature. It starts with a continuation marker and a small length.
  if (head.startsWith('\xff\xff\xff\xff') && head.slice(6, 8) === '\0\0') return ARROW;
  if (!encoding) refuseBinary(content);
  if (widths && !isNamed) return CSV;
  // No line of JSON Lines is a lone bracket.
  if (named === JSON_LINES && /^(\xef\xbb\xbf)?\s*\[ *[\r\n]/.test(head)) return JSON_DOCUMENT;
  if (isNamed) return named;
  return /^(\xef\xbb\xbf)?\s*(\[\s*[[{]|\{\s*")/.test(head) ? JSON_DOCUMENT : CSV;
}

/** Tell a workbook from a plain zip archive by its members' names, and refuse other documents. */
async function zippedFormat(content: Content, named: Format | undefined): Promise<Format> {
  // If the zip's directory is damaged, the reader that is chosen below reports it.
  const names = (await ZIP.members!(content).catch(() => [])).map(({ name }) => name);
  const document = ZIPPED_DOCUMENTS.find(([part]) => names.some(name => part.test(name)));
  if (document) throw notATable(content.name, document[1]);
  if (
    /^mimetypeapplication\/vnd\.oasis\.opendocument\.(?!spreadsheet)/.test(
      Buffer.from(content.head(100)).toString('latin1', 30)
    )
  )
    throw notATable(content.name, 'an OpenDocument text or drawing');
  if (names.length > 0 && names.every(name => name.endsWith('.npy')))
    throw notATable(content.name, 'a set of NumPy arrays (npz)');
  const isWorkbook =
    names.length === 0 ? named?.read === XLSX.read : names.some(name => WORKBOOK_PART.test(name));
  return isWorkbook ? XLSX : ZIP;
}
