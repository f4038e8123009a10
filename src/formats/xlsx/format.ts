import type { Format } from '../format';

export const XLSX: Format = {
  label: 'Excel',
  extensions: ['xlsx'],
  mimetype: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  signature: '504b0304',
  read: async (content, options, log) =>
    (await import('./read')).readWorkbook(
      content,
      { ...options, sheet: options.sheet ?? options.table },
      log
    ),
  async tables(content, log) {
    const { isDelimitedText, openBook } = await import('./open');
    if (isDelimitedText(content)) return [];
    const { sheets } = await openBook(content, log, true);
    return sheets.map(({ name, isHidden }) => ({ name, option: 'sheet', isHidden }));
  },
  write: async frame => (await import('./writing/write')).writeXlsx(frame)
};

export const XLS: Format = {
  label: 'Excel 97-2003',
  extensions: ['xls'],
  mimetype: 'application/vnd.ms-excel',
  signature: 'd0cf11e0',
  read: XLSX.read,
  tables: XLSX.tables
};

/** The reader tells workbooks apart by their contents. These names make them known to menus and folders. */
export const OTHER_WORKBOOKS: readonly Format[] = [
  ['Excel with macros', 'xlsm', 'application/vnd.ms-excel.sheet.macroEnabled.12'],
  ['Excel binary', 'xlsb', 'application/vnd.ms-excel.sheet.binary.macroEnabled.12'],
  ['OpenDocument', 'ods', 'application/vnd.oasis.opendocument.spreadsheet']
].map(([label, extension, mimetype]) => ({
  label,
  extensions: [extension],
  mimetype,
  read: XLSX.read,
  tables: XLSX.tables
}));
