// Reads one sheet of a workbook (ECMA-376 for xlsx), in two passes.
// open.ts gives a `Workbook`: package.ts finds an xlsx file's parts, and other-formats.ts has
// SheetJS convert the rest. scan.ts turns a sheet's XML into a scratch file of records
// (records.ts). table.ts then finds the header and the types, and columns.ts converts the records.
// sheets.ts stacks several sheets. writing/ writes xlsx.
import { LiquerError } from '../../base/errors';
import type { Finding } from '../../base/finding';
import { didYouMean } from '../../base/suggest';
import type { DataFrame } from '../../dataframe/dataframe';
import { stacksSheets, type ReadOptions } from '../../dataframe/read-options';
import type { Content } from '../../runtime/content';
import { findingFrom, type Log, type WarningDetails } from '../../runtime/log';
import { readCsv } from '../csv/read';
import type { Workbook } from './book';
import { isDelimitedText, openBook } from './open';
import { BookScanner, type ScannedSheet, type ScanSizes } from './scan';
import { stackSheets } from './sheets';
import { headRowsOf, showFirstRowsOfSheet, tableOf, type SheetContext } from './table';

const SIZES: ScanSizes = { piece: 1 << 20, block: 4 << 20 };

/**
 * The indexes of the sheets to try. The first that holds a table is read, or else the first of
 * them.
 */
function candidatesOf({ sheets }: Workbook, wanted: string | undefined, file: string): number[] {
  if (!wanted) {
    const visible = sheets.flatMap(({ isHidden }, index) => (isHidden ? [] : [index]));
    return visible.length > 0 ? visible : [0];
  }
  const names = sheets.map(({ name }) => name);
  if (names.includes(wanted)) return [names.indexOf(wanted)];
  if (wanted === '*') return [...names.keys()];
  if (/^\d+$/.test(wanted) && Number(wanted) < names.length) return [Number(wanted)];
  throw new LiquerError(
    `${file} has no sheet "${wanted}".${didYouMean(wanted, names) || ` Its sheets are ${names.join(', ')}.`}`
  ).withFinding({ code: 'no-such-sheet', file });
}

/**
 * The code that reads a sheet knows it only by a label, "book.xlsx (sheet A)", and gives that as the
 * `file` of its findings. This puts the file's own name there, which is the part that can be renamed.
 */
function namingFile(log: Log, file: string): Log {
  const named = (finding: Finding): Finding => (finding.file ? { ...finding, file } : finding);
  return {
    info: (message: string, finding?: Finding) => log.info(message, finding && named(finding)),
    warn: (message: string, details?: WarningDetails) =>
      log.warn(message, named(findingFrom(details)))
  };
}

/** Read one sheet of a workbook of any format and size. Only tests give `sizes`. */
export async function readWorkbook(
  content: Content,
  options: ReadOptions,
  log: Log,
  sizes = SIZES
): Promise<DataFrame> {
  if (isDelimitedText(content)) {
    log.info(`${content.name} is no workbook, and was read as delimited text.`, {
      code: 'not-a-workbook',
      file: content.name
    });
    return readCsv(content, ',', options, log);
  }
  const book = await openBook(content, log);
  const wanted = [options.sheet ?? []].flat();
  const candidates =
    wanted.length > 0
      ? [...new Set(wanted.flatMap(one => candidatesOf(book, one, content.name)))]
      : candidatesOf(book, undefined, content.name);
  const names = book.sheets.map(({ name }) => name);
  const scanner = new BookScanner(book, sizes);
  const contextOf = (index: number): SheetContext => ({
    name: `${content.name} (sheet ${names[index]})`,
    wasm: scanner.wasm,
    isUntyped: book.isUntyped ?? false,
    options,
    log: namingFile(log, content.name)
  });
  await scanner.prepare(content.name, options.tidy ?? true);
  if (stacksSheets(options)) {
    const sheets = candidates.map(index => ({
      ...book.sheets[index],
      async read(options: ReadOptions, log: Log) {
        const context = { ...contextOf(index), options, log, isOneOfSeveral: true };
        const sheet = await scanner.scan(index, context.name, headRowsOf(options), () => {});
        try {
          return sheet.width > 0 ? await tableOf(sheet, context) : undefined;
        } finally {
          sheet.records.remove();
        }
      }
    }));
    return stackSheets(content.name, sheets, options, namingFile(log, content.name));
  }
  let chosen: { index: number; sheet: ScannedSheet } | undefined;
  try {
    for (const index of candidates) {
      const context = contextOf(index);
      const sheet = await scanner.scan(index, context.name, headRowsOf(options), start =>
        showFirstRowsOfSheet(content, start, context)
      );
      const isBetter = !chosen || sheet.isTable;
      (isBetter ? chosen?.sheet : sheet)?.records.remove();
      if (isBetter) chosen = { index, sheet };
      if (sheet.isTable) break;
    }
    const { index, sheet } = chosen!;
    if (!wanted[0] && names.length > 1)
      log[index === 0 ? 'info' : 'warn'](
        `${content.name}: read the sheet "${names[index]}", of ${names.join(', ')}. The option sheet=NAME picks another, and sheet=* stacks all.`,
        { code: 'other-sheets', file: content.name }
      );
    return await tableOf(sheet, contextOf(index));
  } finally {
    chosen?.sheet.records.remove();
  }
}
