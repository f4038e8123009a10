/** Files that need not hold a table. The registry of formats adds the rest. */
const MIME_TYPES: Record<string, string> = {
  css: 'text/css',
  gif: 'image/gif',
  gz: 'application/gzip',
  htm: 'text/html',
  html: 'text/html',
  jpeg: 'image/jpeg',
  jpg: 'image/jpeg',
  js: 'text/javascript',
  json: 'application/json',
  md: 'text/markdown',
  pdf: 'application/pdf',
  png: 'image/png',
  svg: 'image/svg+xml',
  txt: 'text/plain',
  xml: 'application/xml',
  yaml: 'application/yaml',
  yml: 'application/yaml',
  zip: 'application/zip'
};

const TABLE_EXTENSIONS = new Set<string>();

export function defineFileType(
  extension: string,
  type: { mimetype: string; holdsTable: boolean }
): void {
  MIME_TYPES[extension] = type.mimetype;
  if (type.holdsTable) TABLE_EXTENSIONS.add(extension);
}

/** Whether a registered format reads a table from files with this extension. */
export function holdsTable(extension: string | undefined): boolean {
  return TABLE_EXTENSIONS.has(extension ?? '');
}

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
