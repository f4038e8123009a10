// An enum is text that sorts in the order of its labels. DuckDB's own type holds it.

export const isEnum = (sql: string): boolean => sql.startsWith('ENUM(');

export function enumOf(labels: readonly string[]): string {
  return `ENUM(${labels.map(label => `'${label.replaceAll("'", "''")}'`).join(', ')})`;
}

export function labelsOf(sql: string): string[] {
  return [...sql.matchAll(/'((?:[^']|'')*)'/g)].map(([, label]) => label.replaceAll("''", "'"));
}
