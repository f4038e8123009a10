import type { Format } from '../format';

export const CSV: Format = {
  label: 'CSV',
  extensions: ['csv'],
  mimetype: 'text/csv',
  joinsBatches: true,
  read: async (content, options, log, batch) =>
    (await import('./read')).readCsv(content, ',', options, log, undefined, batch),
  write: async frame => (await import('./write')).writeCsv(frame, ',')
};

export const TSV: Format = {
  label: 'TSV',
  extensions: ['tsv'],
  mimetype: 'text/tab-separated-values',
  joinsBatches: true,
  read: async (content, options, log, batch) =>
    (await import('./read')).readCsv(content, '\t', options, log, undefined, batch),
  write: async frame => (await import('./write')).writeCsv(frame, '\t')
};

/** A table as text is CSV. A `.txt` file may hold anything, so it is not listed as a table. */
export const PLAIN_TEXT: Format = {
  label: 'Plain text',
  extensions: ['txt'],
  mimetype: 'text/plain',
  write: CSV.write
};
