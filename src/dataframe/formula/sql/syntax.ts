// The parts of the grammar that come from SQL: `case`, `cast`, `interval` and a statistic's clauses.
// None of their words is reserved. Each counts as a keyword only where a column's name could not
// stand, so `case + 1` and `count(distinct)` still read columns.
import type { FormulaToken } from '../../../query/formula-tokens';
import { CLAUSES, type Formula } from '../tree';

/** What these rules need of the parser. */
export interface Reader {
  /** The next token, or one that many further on. */
  peek(ahead?: number): FormulaToken | undefined;
  /** Take the next token, whatever it is. */
  skip(): FormulaToken;
  take(...texts: string[]): string | undefined;
  expect(text: string): void;
  fail(expected: string): never;
  apply(name: string, start: number, operands: Formula[]): Formula;
  formula(): Formula;
  /** A formula with no comparison or logic outside brackets. */
  term(): Formula;
}

const INFIX = /^(and|or|not|in|is|between|by)$/;
/** The words that may follow a column named `case`. */
const AFTER_A_VALUE = /^(i?like|escape|then|else|end|as|from|for|order|asc|desc)$/;
const UNIT = /^(year|quarter|month|week|day|hour|minute|(milli|micro)?second|decade)s?$/;
const TYPED_TEXT = /^(date|time|timestamp|timestamptz)$/;
const REST_OF_TYPE = /^(precision|varying|with|without|time|zone)$/;

/** A word or symbol in lower case, or nothing for a value or a quoted name. */
const wordOf = (token?: FormulaToken): string =>
  token && /word|symbol|unknown/.test(token.kind) ? token.text.toLowerCase() : '';

function startsValue(token?: FormulaToken): boolean {
  if (!token || token.kind === 'unknown') return false;
  return token.kind === 'symbol' ? token.text === '(' : !INFIX.test(wordOf(token));
}

/** Take these words if all of them come next. */
function takePhrase(reader: Reader, phrase: string): boolean {
  const words = phrase.split(' ');
  const isNext = words.every((word, ahead) => wordOf(reader.peek(ahead)) === word);
  if (isNext) words.forEach(() => reader.skip());
  return isNext;
}

const asText = ({ text, start, end }: Pick<FormulaToken, 'text' | 'start' | 'end'>): Formula => ({
  kind: 'text',
  text,
  start,
  end,
  depth: 0
});

/** The rest of a value that starts with `word`, which has been taken. Undefined if it is only a name. */
export function afterKeyword(reader: Reader, word: FormulaToken): Formula | undefined {
  const [name, next] = [wordOf(word), reader.peek()];
  if (name === 'case' && startsValue(next) && !AFTER_A_VALUE.test(wordOf(next)))
    return caseWhen(reader, word.start);
  if (name === 'interval') return interval(reader, word.start);
  if (TYPED_TEXT.test(name) && next?.kind === 'text')
    return reader.apply('typed text', word.start, [asText(reader.skip()), asText(word)]);
  return undefined;
}

function caseWhen(reader: Reader, start: number): Formula {
  const operands = wordOf(reader.peek()) === 'when' ? [] : [reader.formula()];
  const name = operands.length > 0 ? 'case of' : 'if';
  reader.expect('when');
  do {
    operands.push(reader.formula());
    reader.expect('then');
    operands.push(reader.formula());
  } while (reader.take('when'));
  const hasElse = reader.take('else');
  if (hasElse) operands.push(reader.formula());
  if (!reader.take('end')) reader.fail(hasElse ? '"end"' : '"when", "else" or "end"');
  return reader.apply(name, start, operands);
}

/** `interval 3 day`, `interval -3 day`, `interval n day`, `interval (n + 1) day` or `interval '3 days'` */
function interval(reader: Reader, start: number): Formula | undefined {
  const next = reader.peek();
  const hasUnitAt = (ahead: number): boolean => UNIT.test(wordOf(reader.peek(ahead)));
  const isInterval =
    wordOf(next) === '-'
      ? reader.peek(1)?.kind === 'number' && hasUnitAt(2)
      : startsValue(next) && !AFTER_A_VALUE.test(wordOf(next)) && wordOf(next) !== 'when';
  if (!isInterval) return undefined;
  // Not `term`, which would take the rest of `interval '1 day' + t` too.
  const operands = [next!.kind === 'text' ? asText(reader.skip()) : reader.term()];
  if (hasUnitAt(0)) operands.push(asText(reader.skip()));
  else if (next!.kind !== 'text') reader.fail('a unit such as day, month or hour');
  return reader.apply('interval of', start, operands);
}

/** A type's name, such as `int`, `decimal(10, 2)` or `timestamp with time zone`, as a text. */
function typeName(reader: Reader): Formula {
  if (!/^[a-z]\w*$/.test(wordOf(reader.peek()))) reader.fail('a type such as int, text or date');
  const tokens = [reader.skip()];
  const takeIf = (pattern: RegExp): boolean =>
    pattern.test(reader.peek()?.kind === 'number' ? reader.peek()!.text : wordOf(reader.peek())) &&
    tokens.push(reader.skip()) > 0;
  while (takeIf(REST_OF_TYPE));
  if (takeIf(/^\($/)) {
    do if (!takeIf(/^\d+$/)) reader.fail('a whole number');
    while (takeIf(/^,$/));
    if (!takeIf(/^\)$/)) reader.fail('")"');
  }
  if (takeIf(/^\[$/) && !takeIf(/^\]$/)) reader.fail('"]"');
  const text = tokens.map(token => token.text).join(' ');
  return asText({
    text: text.replace(/ ?([^\w ]) ?/g, '$1'),
    start: tokens[0].start,
    end: tokens.at(-1)!.end
  });
}

/** A value with any `::type` and `at time zone` that follow it. */
export function withSuffixes(reader: Reader, given: Formula, start: number): Formula {
  for (let value = given; ;) {
    if (reader.take('::')) value = reader.apply('cast as', start, [value, typeName(reader)]);
    else if (takePhrase(reader, 'at time zone')) {
      if (reader.peek()?.kind !== 'text') reader.fail("a zone such as 'Europe/Oslo'");
      value = reader.apply('timezone', start, [asText(reader.skip()), value]);
    } else return value;
  }
}

/** The rest of a call, after its opening bracket. */
export function callOf(reader: Reader, name: string, start: number): Formula {
  const closed = (as: string, ...operands: Formula[]): Formula => {
    reader.expect(')');
    return reader.apply(as, start, operands);
  };
  if (name === 'cast' || name === 'try_cast') {
    const value = reader.formula();
    reader.expect('as');
    return closed(`${name} as`, value, typeName(reader));
  }
  if (name === 'extract' && wordOf(reader.peek(1)) === 'from') {
    const part = asText(reader.skip());
    reader.skip();
    return closed('extract from', part, reader.formula());
  }
  if (name === 'position') {
    const part = reader.term();
    reader.expect('in');
    return closed('strpos', reader.term(), part);
  }
  const operands: Formula[] = [];
  const clauses: Formula[] = [];
  if (wordOf(reader.peek()) === 'distinct' && startsValue(reader.peek(1)))
    clauses.push(reader.apply(CLAUSES.distinct, reader.skip().start, []));
  if (name === 'count' && reader.take('*')) reader.expect(')');
  else if (!reader.take(')')) {
    do operands.push(reader.formula());
    while (reader.take(',') || (name === 'substring' && takeFromOrFor(reader, operands.length)));
    if (takePhrase(reader, 'order by')) clauses.push(...sortKeys(reader));
    if (!reader.take(')')) reader.fail('"," or ")"');
  }
  // SQL's parser, and not its catalogue of functions, knows these three names.
  let own = name === 'ifnull' ? 'coalesce' : name;
  if (takePhrase(reader, 'within group ( order by')) {
    own = name.replace(/^percentile_(?=cont$|disc$)/, 'quantile_');
    if (own !== name || name === 'mode') operands.unshift(reader.formula());
    else clauses.push(...sortKeys(reader));
    reader.expect(')');
  }
  const filter = reader.peek();
  if (takePhrase(reader, 'filter (')) {
    reader.expect('where');
    const test = reader.formula();
    reader.expect(')');
    clauses.push(reader.apply(CLAUSES.where, filter!.start, [test]));
  }
  return reader.apply(own, start, [...operands, ...clauses]);
}

/** In `substring(text from 2 for 3)`. */
const takeFromOrFor = (reader: Reader, operands: number): string | undefined =>
  reader.take(operands === 1 ? 'from' : 'for');

function sortKeys(reader: Reader): Formula[] {
  const keys: Formula[] = [];
  do {
    const key = reader.formula();
    const way = reader.take('asc', 'desc') === 'desc' ? CLAUSES.descending : CLAUSES.ascending;
    keys.push(reader.apply(way, key.start, [key]));
  } while (reader.take(','));
  return keys;
}

/** What follows `is` or `is not`. */
export function afterIs(reader: Reader, value: Formula, start: number): Formula {
  if (takePhrase(reader, 'distinct from'))
    return reader.apply('is distinct', start, [value, reader.term()]);
  const truth = reader.take('true', 'false');
  if (!truth) reader.expect('null');
  return reader.apply(truth ? `is ${truth}` : 'missing', start, [value]);
}

/** `like PATTERN [escape CHARACTER]`, or the same with `ilike`. Undefined if neither comes next. */
export function likeTest(reader: Reader, value: Formula, start: number): Formula | undefined {
  const word = reader.take('like', 'ilike');
  if (!word) return undefined;
  const operands = [value, reader.term()];
  if (reader.take('escape')) operands.push(reader.term());
  return reader.apply(`is ${word}`, start, operands);
}
