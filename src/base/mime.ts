// File names' extensions and MIME types.

/** MIME types by extension. formats/registry.ts adds those of tables, with `defineFileType`. */
const MIME_TYPES: Record<string, string> = {
  bz2: 'application/x-bzip2',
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
  xz: 'application/x-xz',
  yaml: 'application/yaml',
  yml: 'application/yaml',
  zip: 'application/zip',
  zst: 'application/zstd'
};

/** The ending that a compression adds to a file's name. */
export const COMPRESSED = /\.(gz|zstd?|bz2|xz)$/i;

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
  return extensionOf(name.replace(COMPRESSED, ''));
}

/** `a` for both `a.csv` and `a.csv.gz`. */
export function stemOf(name: string): string {
  return name.replace(COMPRESSED, '').replace(/\.\w+$/, '');
}

export function mimetypeOf(extension: string | undefined): string {
  const known = extension !== undefined && Object.hasOwn(MIME_TYPES, extension);
  return known ? MIME_TYPES[extension] : 'application/octet-stream';
}
