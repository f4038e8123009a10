import type { Log } from '../../runtime/log';
import { LiquerError } from '../../base/errors';
import { findHeader, isEmpty } from './header';
import { nameOfCharacter, type ReadOptions } from '../../dataframe/read-options';
import { Tokenizer, type Dialect } from './tokenizer';

/** In the order that wins a tie: a comma is the likeliest of these to stand inside a value. */
const SEPARATORS = ['\t', ';', ',', '|'];
const EXAMINED_CHARACTERS = 64_000;

/** Settle how a file separates and quotes its fields, from its first text. */
export function findDialect(
  text: string,
  usual: string,
  options: ReadOptions,
  name: string,
  log: Log
): Dialect {
  const base = { quote: options.quote ?? '"', trims: options.tidy ?? true };
  const stated = options.separator ?? /^\ufeff?"?sep=([\t -~])"?\r?\n/.exec(text)?.[1];
  if (stated) return { ...base, separator: stated };

  const firstBreak = text.search(/[\r\n]/);
  const head = text.slice(0, Math.max(EXAMINED_CHARACTERS, 4 * firstBreak));
  const [best, second] = SEPARATORS.flatMap(
    separator => rate({ ...base, separator }, head, options.header) ?? []
  ).sort((a, b) => b.regularity - a.regularity || b.width - a.width);
  // In a single column with decimal commas, a comma separates nothing.
  const separator = best?.separator ?? (options.decimal === ',' ? ';' : usual);
  const message = `${name}: fields are separated by ${nameOfCharacter(separator)}.`;
  if (second?.regularity === best?.regularity && second && second.width >= best.width) {
    log.warn(
      `${message} If it is ${nameOfCharacter(second.separator)}, add the option separator=${nameOfCharacter(second.separator)}.`
    );
  } else if (separator !== usual) {
    log.info(message);
  }
  return { ...base, separator };
}

/** How well a separator explains the text: the share of lines that are as wide as the header. */
function rate(
  dialect: Dialect,
  text: string,
  header?: number
): { separator: string; regularity: number; width: number } | undefined {
  if (!text.includes(dialect.separator)) return undefined;
  let lines;
  try {
    lines = new Tokenizer(dialect, '').push(`${text}\n\n`, false);
  } catch (error) {
    if (error instanceof LiquerError) return undefined;
    throw error;
  }
  const start = header ? lines.findIndex(line => line.number === header) : findHeader(lines);
  const table = lines.slice(Math.max(0, start)).filter(line => !isEmpty(line));
  const width = table[0]?.cells.length ?? 0;
  if (width < 2) return undefined;
  const regular = table.filter(line => line.cells.length === width && !line.hasStrayQuote);
  // A character that only the first line has is part of a name.
  if (
    dialect.separator !== ',' &&
    table.length > 1 &&
    table.slice(1).every(line => line.cells.length === 1)
  )
    return undefined;
  return {
    separator: dialect.separator,
    regularity: Math.round((20 * regular.length) / table.length),
    width
  };
}
