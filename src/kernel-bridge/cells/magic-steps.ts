// The parts of running a magic that TypeScript and Python notebooks share.
import { LiquerError, withoutQuery } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import type { DataFrame } from '../../dataframe/dataframe';
import { quoteName } from '../../dialects/duckdb/quoting';
import type { Engine } from '../../engine/engine';
import type { State } from '../../engine/state/state';
import type { MimeBundle } from '../../protocol/outputs';
import { MAGICS, type Cell } from '../../query/editing/magics';
import type { HoleValue } from '../../query/holes';
import { parsePlain } from '../../query/parser';
import { actionText } from '../../query/tree';
import type { Display } from '../display/display';
import { commandsOf, queryOfLines, type QueryLine } from './query-lines';

/** Magics that take shell-like words, by name. Each gives what its cell shows. */
export type ShellMagics = Readonly<Record<string, (words: string[]) => Promise<unknown>>>;

const wordsOf = (line: string): string[] =>
  [...line.matchAll(/"([^"]*)"|'([^']*)'|\S+/g)].map(
    ([word, double, single]) => double ?? single ?? word
  );

export async function runShellMagic(
  magics: ShellMagics,
  display: Display,
  code: string,
  cell: Cell & { kind: 'other' },
  /** Further magics of this kind of notebook, to suggest when the name is unknown. */
  others: readonly string[] = []
): Promise<MimeBundle> {
  const known = [...MAGICS, ...others];
  const name = code.slice(cell.marker.start, cell.marker.end);
  const words = code.slice(cell.words.start).trim();
  if (!Object.hasOwn(magics, name))
    throw new LiquerError(
      `Unknown magic ${name}.${didYouMean(name, known) || ` The magics are ${known.join(', ')}.`}`
    );
  if (words.includes('\n')) throw new LiquerError(`${name} must be alone in its cell`);
  const answer = await magics[name](wordsOf(words));
  return typeof answer === 'string' ? { 'text/plain': answer } : display.ofValue(answer);
}

export async function runTemplate(
  display: Display,
  code: string,
  cell: Cell & { kind: 'template' }
): Promise<MimeBundle> {
  const format = cell.option || 'html';
  if (format !== 'html' && format !== 'md')
    throw new LiquerError(`%%lq_template takes html or md, not "${format}"`);
  return display.ofTemplate(code.slice(cell.body.start), format);
}

/** Refuse a word after `%%lq` or `%%lq_sql` that cannot name a variable. */
export function checkName(
  code: string,
  { marker, option }: Cell & { kind: 'query' | 'sql' },
  identifier: RegExp
): void {
  if (option && !identifier.test(option))
    throw new LiquerError(
      `After ${code.slice(marker.start, marker.end)} comes a variable's name, not "${option}". The query goes on the lines below.`
    );
}

export function evaluateLines(
  engine: Engine,
  lines: readonly QueryLine[],
  valueOf: (value: unknown) => HoleValue
): Promise<State> {
  const { text, isUrlLine } = queryOfLines(lines, valueOf, commandsOf(engine));
  return engine.evaluate(text, { parsed: isUrlLine && parsePlain(text, isUrlLine) });
}

/**
 * Runs SQL whose `parts` are text and values, alternately. A value for which `tableNameOf` gives a
 * name is written as that table, and any other is bound as a parameter.
 */
export function evaluateSql(
  engine: Engine,
  parts: readonly unknown[],
  tableNameOf: (value: unknown) => string | undefined
): Promise<State> {
  const parameters: unknown[] = [];
  const text = parts.map((part, index) => {
    if (index % 2 === 0) return part;
    const name = tableNameOf(part);
    return name === undefined ? `$${parameters.push({ value: part })} ` : quoteName(name);
  });
  return engine
    .evaluate(actionText('sql', text.join('')), { extras: { parameters } })
    .catch(withoutQuery);
}

/** The result of a statement that gives a message, such as `EXPLAIN`. */
export async function messageBundle(frame: DataFrame): Promise<MimeBundle> {
  return { 'text/plain': (await frame.rows()).map(row => Object.values(row).at(-1)).join('\n') };
}
