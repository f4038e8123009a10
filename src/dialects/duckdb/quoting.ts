import path from 'node:path';

/**
 * A string literal. All text enters DuckDB's SQL through here. NUL would end the statement, so it
 * is spliced in.
 */
export function quote(text: string): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  return text.includes('\0') ? `(${quoted.replaceAll('\0', "' || chr(0) || '")})` : quoted;
}

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** A path for DuckDB's readers, which would take `*`, `?` and `[` as a pattern. */
export function quotePath(file: string): string {
  return quote(path.resolve(file).replace(/[*?[]/g, '[$&]'));
}

/** `c0, c1…`. Users' names never become identifiers, which DuckDB would compare without case. */
export function columnList(width: number, from = 0): string {
  return Array.from({ length: width }, (_, index) => `c${from + index}`).join(', ');
}
