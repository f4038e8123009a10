const MIME_TYPES: Readonly<Record<string, string>> = {
  arrow: 'application/vnd.apache.arrow.file',
  css: 'text/css',
  csv: 'text/csv',
  feather: 'application/vnd.apache.arrow.file',
  gif: 'image/gif',
  gz: 'application/gzip',
  htm: 'text/html',
  html: 'text/html',
  jpeg: 'image/jpeg',
  jpg: 'image/jpeg',
  js: 'text/javascript',
  json: 'application/json',
  jsonl: 'application/x-ndjson',
  md: 'text/markdown',
  ndjson: 'application/x-ndjson',
  parquet: 'application/vnd.apache.parquet',
  pdf: 'application/pdf',
  png: 'image/png',
  svg: 'image/svg+xml',
  tsv: 'text/tab-separated-values',
  txt: 'text/plain',
  xls: 'application/vnd.ms-excel',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  xml: 'application/xml',
  yaml: 'application/yaml',
  yml: 'application/yaml',
  zip: 'application/zip'
};

/** The lower-case text after the last dot of a path's last name, or nothing. */
export function extensionOf(name: string): string | undefined {
  return /\.([^./\\]+)$/.exec(name)?.[1].toLowerCase();
}

/** The extension that says what a file holds: `csv` for both `a.csv` and `a.csv.gz`. */
export function formatOf(name: string): string | undefined {
  return extensionOf(name.replace(/\.gz$/i, ''));
}

export function mimetypeOf(extension: string | undefined): string {
  const known = extension !== undefined && Object.hasOwn(MIME_TYPES, extension);
  return known ? MIME_TYPES[extension] : 'application/octet-stream';
}
