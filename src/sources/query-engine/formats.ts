// Writes our server's replies as CSV, text or JSON, spelling values as Fermilab's service does.
import { isNumeric, ZONED, type Column } from '../../plan/column';
import type { DataFrame } from '../../dataframe/dataframe';
import { isNested } from '../../plan/expression';
import { LiquerError } from '../../base/errors';
import { NONE } from './protocol';

export const FORMATS = { csv: 'text/csv', text: 'text/plain', json: 'application/json' };
export type Format = keyof typeof FORMATS;

const MAX_REPLY_BYTES = 100e6;

const isJson = (column: Column): boolean => column.type === 'json' || isNested(column);
const quoted = (text: string): string => `"${text.replaceAll('"', '""')}"`;

/** A value as the original service, which is written in Python, prints it. */
function plainCell(text: string | null, column: Column): string {
  if (text === null) return NONE;
  if (column.type === 'boolean') return text === 'true' ? 'True' : 'False';
  return column.sql === ZONED ? text.replace(/Z$/, '+00:00') : text;
}

export const csvText = (text: string): string =>
  /[,"\n\r]|^None$/.test(text) ? quoted(text) : text;

const CELL_WRITERS: Record<Format, (text: string | null, column: Column) => string> = {
  csv: (text, column) =>
    text === null ? NONE : isJson(column) ? quoted(text) : csvText(plainCell(text, column)),
  text: (text, column) =>
    plainCell(text, column).replace(/[\\\t\n\r]/g, character =>
      JSON.stringify(character).slice(1, -1)
    ),
  json(text, column) {
    const isBare =
      isJson(column) || column.type === 'boolean' || (isNumeric(column) && /\d$/.test(text ?? ''));
    return `${JSON.stringify(column.name)}:${text === null ? 'null' : isBare ? text : JSON.stringify(plainCell(text, column))}`;
  }
};

/**
 * The reply is built whole before it is sent, so that a fault midway gives an error and never a
 * short table.
 */
export async function formatRows(given: DataFrame, format: Format): Promise<Buffer> {
  const frame = given.derive(
    given.plan,
    given.columns.map(column => ({ ...column, format: undefined }))
  );
  const separator = format === 'text' ? '\t' : ',';
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const rows of frame.textRows()) {
    const lines = rows.map(row =>
      row.map((text, index) => CELL_WRITERS[format](text, frame.columns[index])).join(separator)
    );
    const text =
      format === 'json'
        ? `${size > 0 ? ',\n' : ''}{${lines.join('},\n{')}}`
        : `${lines.join('\n')}\n`;
    size += pieces[pieces.push(Buffer.from(text)) - 1].length;
    if (size > MAX_REPLY_BYTES)
      throw new LiquerError(
        'A reply may have at most 100 MB. Narrow it with w, c or l.'
      ).withFinding({ code: 'reply-too-large' });
  }
  const header = frame.columns
    .map(({ name }) => (format === 'csv' ? csvText(name) : name))
    .join(separator);
  const [before, after] = format === 'json' ? ['[', ']\n'] : [`${header}\n`, ''];
  return Buffer.concat([Buffer.from(before), ...pieces, Buffer.from(after)]);
}

const TYPE_NAMES: readonly [RegExp, string][] = [
  [/^(U?(TINY|SMALL)INT|U?INTEGER|BIGINT)$/, 'bigint'],
  [/^FLOAT$/, 'real'],
  [/^DOUBLE$/, 'double precision'],
  [/^DECIMAL(\(.*\))$/, 'numeric$1'],
  [/^(BOOLEAN|DATE|TIME|TIMESTAMP( WITH TIME ZONE)?)$/, '$1'],
  [/^TIMESTAMP_\w+$/, 'timestamp']
];

/** The PostgreSQL type that holds a column's values. */
export function typeName(column: Column): string {
  if (isJson(column)) return 'json';
  if (column.type === 'duration' && !column.hasMinutesFirst) return 'interval';
  const [pattern, name] = TYPE_NAMES.find(([pattern]) => pattern.test(column.sql)) ?? [
    /^.*$/s,
    'text'
  ];
  return column.sql.replace(pattern, name).toLowerCase();
}
