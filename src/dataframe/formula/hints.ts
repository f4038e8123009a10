// Advice for errors in formulas that come from the habits of SQL, pandas, R and JavaScript.
import { didYouMean } from '../../base/suggest';
import type { DataFrame } from '../dataframe';

/** A hint applies if its patterns match the text before a syntax error, and the text from the error on. */
const SYNTAX_HINTS: readonly [before: RegExp | null, after: RegExp, hint: string][] = [
  [
    null,
    /^@(number|text|time|boolean)\b|^:[\p{L}_"]/u,
    'a kind or a range of columns goes after each, as in each @number = _ * 2; elsewhere, name each column'
  ],
  [null, /^@\w|^\{\w|^\$\w/, "write ${name} for a notebook's variable"],
  [/=$/, /^=/, 'write = for a test'],
  [/=$/, /^>/, 'write the test alone, as in price > 1'],
  [null, /^\?/, 'write if(test, a, otherwise)'],
  [/\bcut\s*\(.*$/, /^\[/, "write bin(x, 10), or if(x < 18, 'young', x < 65, 'adult', 'old')"],
  [null, /^&/, 'write and for &'],
  [null, /^[!~]/, 'write not for ! and ~'],
  [null, /^`/, 'put a name with spaces in double quotes'],
  [null, /^[“”‘’]/, 'write straight quotes'],
  [/\w$/, /^[[$]/, "write a column's name alone, with no table before it"],
  [/\bin\s*$/i, /^/, 'write x in (1, 2)'],
  [null, /^\[/, 'write a list as list_value(1, 2)'],
  [
    /-$/,
    /^>/,
    "for JSON, write column.field or json_extract(column, '$.field'); a lambda needs the step sql"
  ],
  [/\btrim\s*\((both|leading|trailing)\s+$/i, /^/, "write trim(text, 'x'), ltrim or rtrim"],
  [/\*$/, /^\*/, 'write ^ for a power'],
  [/[/%]$/, /^\//, 'write floor(a / b)'],
  [/%$/, /^%/, 'write % for a remainder'],
  [/^$/, /^=/, 'write one = after the name'],
  [/\bis\s+(not\s+)?$/i, /^/, 'for other values, write = or !='],
  [null, /^as\b/i, 'name a result as NAME = FORMULA'],
  [null, /^(when|then|if|else)\b/i, 'write case when test then a else b end'],
  [
    null,
    /^(over\b|group\s+by\b|\.by\b)/i,
    'end the formula with by and the keys, as in sum(x) by shop'
  ],
  [/\bby\s*(\([^()]*)?$/i, /^[=,]/, 'write the keys as by shop, day'],
  [/,\s*by\s+$/i, /^/, 'put no comma before by'],
  [/\d$/, /^,\d{3}\b/, 'write a number with no commas'],
  [/\bitem\([^()]*\)$/, /^\./, 'derive the item as a column first, and then name its field'],
  [/\)$/, /^\./, 'write a function around its value, as in round(mean(x))'],
  [/\)\s+$/, /^\w+\s*=/, 'put a comma between results']
];
const MAX_LOOKBEHIND = 200;

export function hintForSyntax(source: string, at: number): string | undefined {
  const [before, after] = [source.slice(Math.max(0, at - MAX_LOOKBEHIND), at), source.slice(at)];
  const [list, place] = [
    /([\p{L}_][\p{L}\p{N}_.]*|"[^"]+")$/u.exec(before)?.[0],
    /^\[\s*(-?\d+)\s*\]/.exec(after)?.[1]
  ];
  if (list && place)
    return `write item(${list}, ${place.startsWith('-') ? place : Number(place) + 1}); items count from 1`;
  return SYNTAX_HINTS.find(
    ([left, right]) => right.test(after) && (left?.test(before) ?? true)
  )?.[2];
}

/** Advice for an unquoted name that is not a column. */
export function hintForName(name: string, frame: DataFrame): string | undefined {
  if (/^(NA|NaN|nan|None|np\.nan)$/.test(name))
    return `A missing value is null, and its test is "x is null". If it is text, put it in single quotes: '${name}'`;
  if (/^current_(date|timestamp)$/i.test(name))
    return `A formula cannot read the clock. ${FOR_TODAY}`;
  if (name === '_') return 'It stands for a column only after each, as in each a b = _ * 2.';
  if (name === 'in') return 'For %in%, write x in (1, 2).';
  const [head, ...rest] = name.split('.');
  if (rest.length > 0 && frame.has(head))
    return `${head} holds no objects. Write a function around it, as in year(${head}).`;
  return frame.has(rest.join('.')) && rest.length > 0
    ? `Write ${rest.join('.')} alone, with no table before it.`
    : undefined;
}

const FOREIGN_OPTIONS = /^(digits|decimals|ndigits|periods|window|sep|collapse|probs|default)$/;

/** For `round(x, digits = 2)`, which reads as a test of a column. */
export function hintForOption(option: string, frame: DataFrame): string | undefined {
  if (frame.has(option)) return undefined;
  if (/^(na[._]rm|skipna)$/.test(option))
    return `Leave out ${option}: statistics always skip missing values.`;
  return FOREIGN_OPTIONS.test(option)
    ? `Give a function its values in order, with no "${option} =".`
    : undefined;
}

/** Other tools' names for a function that takes the same values in the same order. */
const FOREIGN_NAMES: Readonly<Record<string, string>> = {
  average: 'mean',
  n: 'count',
  size: 'count',
  nunique: 'count_distinct',
  n_distinct: 'count_distinct',
  n_unique: 'count_distinct',
  sd: 'std',
  cor: 'corr',
  percentile: 'quantile',
  nchar: 'length',
  ifelse: 'if',
  if_else: 'if',
  iif: 'if',
  isna: 'missing',
  isnull: 'missing',
  'is.na': 'missing',
  fillna: 'coalesce',
  fill_null: 'coalesce',
  replace_na: 'coalesce',
  regexp_like: 'matches',
  first_value: 'first',
  last_value: 'last',
  nvl: 'coalesce',
  na_if: 'nullif',
  shift: 'lag',
  ffill: 'fill_down',
  bfill: 'fill_up',
  min_rank: 'rank',
  floor_date: 'start_of',
  qcut: 'ntile',
  str_flatten: 'string_agg',
  str_replace_all: 'replace_regex',
  str_detect: 'matches',
  str_extract: 'extract',
  paste0: 'concat',
  str_c: 'concat',
  day_name: 'dayname',
  weekdays: 'dayname',
  month_name: 'monthname',
  tolower: 'lower',
  toupper: 'upper',
  strip: 'trim',
  'as.integer': 'int',
  'as.numeric': 'float',
  'as.character': 'text',
  str: 'text',
  'as.date': 'date',
  startswith: 'starts_with',
  endswith: 'ends_with',
  includes: 'contains',
  tolowercase: 'lower',
  touppercase: 'upper',
  parseint: 'int',
  parsefloat: 'float',
  pmin: 'min',
  pmax: 'max',
  seq: 'sequence'
};

/** Other tools' functions that take other values than ours, and what to write for them. */
const EQUIVALENTS: readonly [RegExp, string][] = [
  [/^paste$/, "concat_ws(' ', a, b), or string_agg(x, ' ') for a group"],
  [/^case_when$/, 'case when test then a else b end'],
  [/^cut$/, 'bin(x, width)'],
  [/^gsub$/, 'replace_regex(text, regex, new)'],
  [/^grepl$/, 'matches(text, regex)'],
  [/^(zfill|str_pad)$/, "pad_left(text, 5, '0')"],
  [/^(day_of_week|wday|getday)$/, 'weekday(t), which is 1 on Monday and 7 on Sunday'],
  [
    /^(to_date|to_datetime|from_unixtime)$/,
    'the step to_date COLUMN FORMAT before this one. For Unix seconds, the format is unix'
  ],
  [/^(to_char|date_format)$/, "format(t, '%Y-%m-%d')"],
  [/^dateadd$/, 't + interval 1 day'],
  [/^diff$/, 'x - lag(x)'],
  [/^pct_change$/, 'x / lag(x) - 1'],
  [/^(isin|c)$/, 'x in (1, 2)'],
  [/^(notna|notnull)$/, 'x is not null']
];

const FOR_TODAY = "Write the day out, as in date '2024-01-31', or pass it in with ${…}.";

/** For one of DuckDB's functions that a formula may not call. */
export function hintForRefused(name: string): string {
  if (/^(now|today|ago|(get_)?current_(date|(local)?time(stamp)?))$/.test(name))
    return ` ${FOR_TODAY}`;
  if (name === 'random')
    return ' The step sample picks rows, and hash(x) gives numbers in no order.';
  return /uuid/.test(name) ? ' row_number() tells rows apart.' : '';
}

/** `written` is the whole call, which may be a method's, as in `price.fillna(0)`. */
export function hintForFunction(name: string, written: string, names: readonly string[]): string {
  const ours = (theirs: string): string | undefined =>
    Object.hasOwn(FOREIGN_NAMES, theirs) ? FOREIGN_NAMES[theirs] : undefined;
  const values = written.slice(written.indexOf('(') + 1);
  if (ours(name)) return ` Write ${ours(name)}(${values}.`;
  const last = name.split('.').at(-1)!;
  const equivalent = EQUIVALENTS.find(([pattern]) => pattern.test(last));
  if (equivalent) return ` Write ${equivalent[1]}.`;
  const method = ours(last) ?? names.find(own => own === last);
  if (!method) return didYouMean(name, names);
  const owner = written
    .slice(0, name.length - last.length)
    .replace(/^(np|pd|math|df)\.|(\.(str|dt))?\.$/gi, '');
  const comma = owner && !/^\s*\)/.test(values) ? ', ' : '';
  return ` Write the function around its value, as in ${method}(${owner}${comma}${values}.`;
}
