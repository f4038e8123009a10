// DuckDB's signatures and descriptions, in the words that our manual uses for types.
import { columnOf } from '../../../plan/column';
import type { DuckDBFunction, Overload } from './catalogue';

const MAX_SIGNATURES = 8;

export function typeName(sql: string): string {
  if (sql.endsWith(']')) return 'list';
  const { type } = columnOf('', sql);
  return type !== 'other' ? type : /^[A-Z]$/.test(sql) ? 'any' : sql.toLowerCase();
}

function signatureOf(name: string, { names, types, rest }: Overload): string {
  const parameters = types.map((sql, index) => {
    // Many have no names but col0, col1….
    const own = /^col\d+$/.test(names[index] ?? 'col0') ? undefined : names[index];
    return [own, sql && typeName(sql)].filter(Boolean).join(': ');
  });
  return `${name}(${[...parameters, ...(rest ? ['…'] : [])].join(', ')})`;
}

/** Such as `left(string: text, count: integer)`. */
export function signaturesOf({ name, overloads }: DuckDBFunction): string[] {
  const all = [...new Set(overloads.map(overload => signatureOf(name, overload)))];
  return all.length > MAX_SIGNATURES ? [...all.slice(0, MAX_SIGNATURES), '…'] : all;
}

export function descriptionOf({ overloads }: DuckDBFunction): string {
  const docs = new Set(overloads.flatMap(({ doc }) => doc?.replace(/\s+/g, ' ').trim() || []));
  const { definition } = overloads[0];
  if (docs.size === 0 && definition) return `DuckDB's macro for ${definition}`;
  return ['From DuckDB.', ...[...docs].map(doc => doc.replace(/\.?$/, '.'))].join(' ');
}
