// Operators that the URL form takes for its own: "/" and "%".
import type { DataFrame } from '../../dataframe/dataframe';
import type { Trap } from '../../engine/evaluation/traps';
import { isNumeric } from '../../plan/column';
import { FORMULA_KEYWORDS, formulaTokens } from '../../query/formula-tokens';
import type { Step } from '../../query/steps';
import { decodeToken } from '../../query/token';
import type { Word } from './word';

/**
 * A percent escape that could be the remainder operator and a number, as in `x%20=0`: it follows an
 * operand, and an operator or the end follows it. Only `%20` and `%3N` (a digit) are looked for,
 * since other escapes break the formula, which then fails anyway.
 */
const REMAINDER = /(?<=[\p{L}\p{N}_)"](?: |~\.)?)%(?:20|3\d+)(?=$|[ +*=<>!,)]|~[._I\d])/gu;

/**
 * Finds `year(date)%20`, where `%20` was read as a space. Someone who meant a space would have
 * other escapes too, or a word after this one, so every "%" must look like a remainder.
 */
export function percentTrap(words: readonly Word[]): Trap | undefined {
  const at = words.findIndex(({ role }) => role === 'code');
  if (at < 0) return undefined;
  const { typed, text } = words[at];
  const found = [...typed.matchAll(REMAINDER)];
  if (found.length === 0 || found.length < typed.split('%').length - 1) return undefined;
  const isAfterOperand = found.every(({ index }) => {
    const last = formulaTokens(decodeToken(typed.slice(0, index))).at(-1)!;
    return !last.isUnclosed && ![...FORMULA_KEYWORDS, 'select'].includes(last.text.toLowerCase());
  });
  if (!isAfterOperand || text === '') return undefined;
  const escape = found[0][0].slice(0, 3);
  return {
    code: 'url-percent',
    reason: `In the URL form, ${escape} stands for ${escape === '%20' ? 'a space' : decodeToken(escape)}, and takes no remainder.`,
    meant: words.map((word, index) =>
      index === at ? decodeToken(typed.replaceAll('%', '%25')) : word.text
    )
  };
}

/**
 * Finds a division that ended the action: `late/count` is two actions, and `late/2.5` has a
 * filename.
 */
export async function slashTrap(
  verb: string,
  words: readonly Word[],
  next: Step,
  input: () => Promise<DataFrame | undefined>
): Promise<Trap | undefined> {
  const formula = words.at(-1);
  if (formula?.role !== 'code' || verb === 'sql' || next.kind === 'key') return undefined;
  if (next.kind === 'action' && next.action.arguments.length > 0) return undefined;
  const after = next.kind === 'action' ? next.action.name : next.filename;
  const tokens = formulaTokens(formula.text);
  const last = tokens.at(-1);
  const hasKeys = tokens.some(({ kind, text }) => kind === 'word' && text.toLowerCase() === 'by');
  if (!last || last.kind === 'text' || hasKeys) return undefined;

  const [divisor] = formulaTokens(after);
  const columns = (await input())?.columns ?? [];
  const isNumber = (name: string): boolean =>
    columns.some(column => column.name === name && isNumeric(column));
  const isText = columns.some(column => column.name === last.text && !isNumeric(column));
  // A summary without keys has one row, so `/count` after it was meant as `/count()`.
  const isRowCount =
    verb === 'summarize' &&
    after === 'count' &&
    !/^count\(/.test(formula.text.replace(/^.*=\s*/, ''));
  // `filter-late>0/count` counts the rows that pass.
  const isWholeTest = verb === 'filter' && last.kind === 'number' && next.kind === 'action';
  const isDivisor =
    (divisor?.kind === 'number' && !/\.[a-z]/i.test(after)) ||
    (verb !== 'summarize' && isNumber(divisor?.text));
  if (isText || isWholeTest || !(isDivisor || isRowCount)) return undefined;
  return {
    code: 'url-slash',
    reason: `In the URL form, "/" ends an action and does not divide, so "${after}" was read as ${next.kind === 'action' ? 'a command' : 'a filename'}.`,
    meant: [
      ...words.slice(0, -1).map(({ text }) => text),
      `${formula.text}/${after}${isRowCount ? '()' : ''}`
    ]
  };
}
