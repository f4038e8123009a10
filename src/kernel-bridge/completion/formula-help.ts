// Completion and help inside a formula.
import type { Span } from '../../base/position';
import type { DataFrame } from '../../dataframe/dataframe';
import { catalogue } from '../../dataframe/formula/duckdb/catalogue';
import { descriptionOf, signaturesOf } from '../../dataframe/formula/duckdb/help';
import { FORMULA_FUNCTIONS } from '../../dataframe/formula/functions';
import { TIME_UNITS } from '../../dataframe/formula/functions/times';
import { isNumeric } from '../../plan/column';
import { eachHeadAt, isSymbol, isWord, splitItems } from '../../query/formula-items';
import {
  FORMULA_KEYWORDS,
  formulaName,
  formulaText,
  formulaTokens,
  keywordsAmong
} from '../../query/formula-tokens';
import type { FormulaToken } from '../../query/formula-tokens';
import {
  columnsOf,
  fieldsOf,
  keywords,
  KINDS_OF_COLUMN,
  matching,
  valuesOf,
  type Candidate
} from './candidates';

const COMPARISONS = ['=', '==', '!=', '<>', '<', '<=', '>', '>='];
const TEXT_TESTS = ['contains', 'starts_with', 'ends_with'];
const AFTER_A_VALUE = [
  'and',
  'or',
  'by',
  'in',
  'not in',
  'between',
  'is null',
  'is not null',
  'like',
  'ilike'
];
const IN_A_CASE = ['when', 'then', 'else', 'end'];
const TYPES = ['int', 'float', 'decimal', 'text', 'boolean', 'date', 'time', 'timestamp'];
const BEFORE_A_VALUE = ['not', 'true', 'false', 'null', 'case when', 'interval'];
const CASTS = ['cast', 'try_cast'].map(name => ({
  name,
  usage: `${name}(x as type)`,
  doc: `x in another type, such as ${TYPES.join(', ')}. A value that does not fit ${name === 'cast' ? 'is an error' : 'becomes missing'}.`
}));

/** The token's text in lower case, if it is a keyword or a symbol and not a name or a value. */
function operatorOf(token?: FormulaToken): string | undefined {
  const text = token?.text.toLowerCase() ?? '';
  const isKeyword = token?.kind === 'word' && FORMULA_KEYWORDS.includes(text);
  return isKeyword || token?.kind === 'symbol' ? text : undefined;
}

/** The brackets still open after the tokens, innermost last: where each is, and the commas in it so far. */
function openBrackets(tokens: readonly FormulaToken[]): { at: number; commas: number }[] {
  const open: { at: number; commas: number }[] = [];
  tokens.map(operatorOf).forEach((operator, at) => {
    if (operator === '(') open.push({ at, commas: 0 });
    if (operator === ')') open.pop();
    if (operator === ',' && open.length > 0) open.at(-1)!.commas++;
  });
  return open;
}

const OURS = [...FORMULA_FUNCTIONS, ...CASTS];

const functionsNamed = (token?: FormulaToken): typeof OURS =>
  OURS.filter(({ name }) => token?.kind === 'word' && name === token.text.toLowerCase());

/** Help for the function under the cursor, or for the call that the cursor is in. */
export async function describeFunction(
  source: string,
  offset: number
): Promise<string | undefined> {
  const before = formulaTokens(source).filter(token => token.start <= offset);
  const named = before.findLast(({ kind, end }) => kind === 'word' && offset <= end);
  const calls = openBrackets(before.filter(token => token.end <= offset)).map(
    ({ at }) => before[at - 1]
  );
  const isCall = named && /^\s*(\(|$)/.test(source.slice(named.end));
  for (const token of [...calls, ...(isCall ? [named] : [])].reverse()) {
    const ours = functionsNamed(token);
    if (ours.length > 0) return ours.map(({ usage, doc }) => `${usage}\n\n${doc}`).join('\n\n');
    const hasBracket =
      token?.kind === 'word' && !operatorOf(token) && /^\s*\(/.test(source.slice(token.end));
    const theirs = hasBracket && (await catalogue()).admitted.get(token.text.toLowerCase());
    if (theirs) return `${signaturesOf(theirs).join('\n')}\n\n${descriptionOf(theirs)}`;
  }
  return undefined;
}

/** DuckDB's functions that start with what is typed. They are too many to offer any that contain it. */
async function duckdbFunctions(typed: string): Promise<Candidate[]> {
  return [...(await catalogue()).admitted.values()]
    .filter(
      ({ name }) => name.startsWith(typed.toLowerCase()) && !OURS.some(own => own.name === name)
    )
    .map(fn => ({
      value: fn.name,
      kind: 'function',
      detail: signaturesOf(fn)[0],
      doc: descriptionOf(fn)
    }));
}

/**
 * The column that the next value is compared with, as in `town = `, `town in (` or `contains(town,
 * `.
 * @param hasNames The formula is a list of `NAME = …`, whose `=` is no comparison.
 */
function comparedColumn(before: readonly FormulaToken[], hasNames: boolean): string | undefined {
  const bracket = openBrackets(before).at(-1);
  const last = operatorOf(before.at(-1)) ?? '';
  let column: FormulaToken | undefined;
  if (COMPARISONS.includes(last)) {
    const lead = before.length > 2 ? operatorOf(before.at(-3)) : ',';
    const isName = !bracket && (lead === 'by' || (lead === ',' && (hasNames || before.length > 2)));
    column = isName ? undefined : before.at(-2);
  } else if (bracket && ['(', ','].includes(last)) {
    const { at, commas } = bracket;
    if (operatorOf(before[at - 1]) === 'in')
      column = before[at - (operatorOf(before[at - 2]) === 'not' ? 3 : 2)];
    else if (commas === 1 && TEXT_TESTS.includes(before[at - 1]?.text)) column = before[at + 1];
  }
  return column?.kind === 'word' || column?.kind === 'quoted' ? column.text : undefined;
}

/** Whether the next argument of the open call is a unit of time. */
function takesUnit(before: readonly FormulaToken[]): boolean {
  const { at = 0, commas = 0 } = openBrackets(before).at(-1) ?? {};
  return functionsNamed(before[at - 1]).some(({ usage }) =>
    /\bunit\b/.test(usage.split(',')[commas] ?? '')
  );
}

/** What may stand at the cursor, and the part of the formula that it would replace. */
export async function completeFormula(
  source: string,
  offset: number,
  frame: DataFrame | undefined,
  hasNames: boolean
): Promise<{ span: Span; candidates: Candidate[] }> {
  const tokens = formulaTokens(source);
  const current = tokens.find(
    ({ kind, start, end }) => kind !== 'symbol' && start < offset && offset <= end
  );
  const isKind = current?.kind === 'word' && source[current.start - 1] === '@';
  const start = (current?.start ?? offset) - Number(isKind);
  const span = { start, end: !current || current.isUnclosed ? offset : current.end };
  const typed = formulaTokens(source.slice(start, offset))
    .map(({ text }) => text)
    .join('');
  const before = tokens.filter(token => token.end <= start);
  const { results, keys } = splitItems(source.slice(0, start));
  const item = keys.length === 0 ? results.at(-1)! : undefined;
  const takesItems = hasNames || results.length > 1;
  const head = item && eachHeadAt(item, 0);
  const inFormula = head ? item.slice(head.equals + 1) : before;
  const found = isInHeadOfEach(item, takesItems)
    ? candidatesInHead(item!, frame)
    : [
        ...(await candidatesAfter(inFormula, current?.kind, typed, frame, hasNames && !head)),
        ...(item?.length === 0 && takesItems ? keywords(['each']) : [])
      ];
  const takesValue = found.some(({ kind }) => kind === 'function');
  if (head && takesValue) found.unshift(PLACEHOLDER);
  const isCalled = source[span.end] === '(';
  const theirs = takesValue ? await duckdbFunctions(typed) : [];
  const candidates = [...matching(found, typed), ...theirs].map(item =>
    item.kind === 'function' && !isCalled ? { ...item, text: `${item.value}(` } : item
  );
  return { span, candidates };
}

const PLACEHOLDER: Candidate = { value: '_', kind: 'keyword', detail: 'each column' };

/** Whether the tokens of an item are `each` and what follows it before its `=`. */
function isInHeadOfEach(item: readonly FormulaToken[] = [], takesItems: boolean): boolean {
  const isBegun =
    takesItems && isWord(item[0], 'each') && (item.length === 1 || isSymbol(item[1], '*'));
  return (isBegun || !!eachHeadAt(item, 0)) && !item.some(token => isSymbol(token, '='));
}

function candidatesInHead(item: readonly FormulaToken[], frame?: DataFrame): Candidate[] {
  if (item.slice(2).some(token => isWord(token, 'as'))) return [];
  const columns = columnsOf(frame).map(column => ({ ...column, text: formulaName(column.value) }));
  return [...columns, ...KINDS_OF_COLUMN, ...keywords(item.length > 1 ? ['as'] : [])];
}

async function candidatesAfter(
  before: readonly FormulaToken[],
  kind: FormulaToken['kind'] | undefined,
  typed: string,
  frame: DataFrame | undefined,
  hasNames: boolean
): Promise<Candidate[]> {
  const words = [...keywordsAmong(before)].map(({ text, end }) => ({
    text: text.toLowerCase(),
    end
  }));
  const last =
    words.find(({ end }) => end === before.at(-1)!.end)?.text ?? operatorOf(before.at(-1));
  const count = (word: string): number => words.filter(({ text }) => text === word).length;
  const isNested = openBrackets(before).length > 0;
  if (last === 'is') return keywords(['null', 'not null']);
  if (last === '::' || (last === 'as' && isNested)) return keywords(TYPES);
  const word = before.at(-1)?.kind === 'word' ? before.at(-1)!.text.toLowerCase() : '';
  if (word === 'case' && !frame?.has(word)) return keywords(['when']);
  const opensValue = /^(distinct|where)$/.test(word) && !frame?.has(word);
  if (
    before.length > 0 &&
    !opensValue &&
    [undefined, ')', 'true', 'false', 'null', 'end'].includes(last)
  )
    return keywords([
      ...(count('case') > count('end') ? IN_A_CASE : []),
      ...AFTER_A_VALUE.filter(word => word !== 'by' || !isNested)
    ]);
  if (takesUnit(before))
    return keywords(TIME_UNITS).map(unit => ({ ...unit, text: formulaText(unit.value) }));

  const columns = [...columnsOf(frame), ...(await fieldsOf(frame, typed))].map(column => ({
    ...column,
    text: kind === 'quoted' ? `"${column.value.replaceAll('"', '""')}"` : formulaName(column.value)
  }));
  const startsKey =
    last === 'by' ||
    (last === ',' && !isNested && before.some(token => operatorOf(token) === 'by'));
  if (kind === 'quoted' || startsKey) return columns;

  const name = comparedColumn(before, hasNames);
  const compared = frame?.columns.find(column => column.name === name);
  const isBare = compared && (isNumeric(compared) || compared.type === 'boolean');
  const values = (await valuesOf(frame, compared?.name, typed)).map(item => ({
    ...item,
    text: isBare ? item.value : formulaText(item.value)
  }));
  if (kind === 'text' || kind === 'number') return values;
  const functions = OURS.filter(
    ({ name }, index) => OURS.findIndex(other => other.name === name) === index
  ).map(({ name, usage, doc }): Candidate => ({
    value: name,
    kind: 'function',
    detail: usage,
    doc
  }));
  return [...values, ...columns, ...functions, ...keywords(BEFORE_A_VALUE)];
}
