// What both ends of the protocol share. A request's parameters are: `t` a table, or `F` a function
// with arguments `a`; `c` the columns; `w` a condition; `o` the order; `l` a limit; `f` the format;
// and `x` the cache control.
import type { Comparison } from '../../dataframe/verbs/compare';

export const OPERATORS = {
  lt: '<',
  le: '<=',
  eq: '=',
  ne: '<>',
  ge: '>=',
  gt: '>'
} as const satisfies Record<string, Comparison | '<>'>;

export type OperatorName = keyof typeof OPERATORS;
export type CacheControl = 'yes' | 'no' | 'clear';

/** How a missing value is written. The text "None" is told from it by quotes. */
export const NONE = 'None';

/** Services decode a condition twice, so its own percent signs are encoded once more. */
export function conditionText(column: string, operator: OperatorName, value: string): string {
  return `${column}:${operator}:${value.replaceAll('%', '%25')}`;
}

// One CSV field and what ends it. Fermilab's service puts no quotes around a duration such as `2
// days, 0:00:00`.
const FIELD =
  /(?:"([^"]*(?:""[^"]*)*)"|(?!")((?:-?\d+ days?, (?=\d+:\d\d:\d\d))?[^,\n]*?))(,|\r?\n|$)/y;

/** The rows of a reply, header first. Undefined if the text is not complete CSV. */
export function parseReply(text: string): (string | null)[][] | undefined {
  const rows: (string | null)[][] = [];
  let row: (string | null)[] = [];
  FIELD.lastIndex = 0;
  while (FIELD.lastIndex < text.length) {
    const [, quoted, bare, end] = FIELD.exec(text) ?? [];
    if (!end) return undefined;
    row.push(quoted?.replaceAll('""', '"') ?? (bare === NONE ? null : bare));
    if (end === ',') continue;
    rows.push(row);
    row = [];
  }
  return row.length === 0 &&
    rows.length > 0 &&
    rows.every(({ length }) => length === rows[0].length)
    ? rows
    : undefined;
}
