// Advice for errors in formulas that come from the habits of SQL, pandas, R and JavaScript.
import { didYouMean } from '../../base/suggest';
import type { DataFrame } from '../dataframe';

/** A hint applies if its patterns match the text before a syntax error, and the text from the error on. */
const SYNTAX_HINTS: readonly [before: RegExp | null, after: RegExp, hint: string][] = [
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
  [null, /^\[/, 'a list goes in round brackets'],
  [/\bin\s*$/i, /^/, 'write x in (1, 2)'],
  [/\*$/, /^\*/, 'write ^ for a power'],
  [/[/%]$/, /^\//, 'write floor(a / b)'],
  [/%$/, /^%/, 'write % for a remainder'],
  [/^$/, /^=/, 'write one = after the name'],
  [/\bis\s+(not\s+)?$/i, /^/, 'for other values, write = or !='],
  [/\(\s*distinct\s+$/i, /^/, 'write count_distinct(x)'],
  [/\bcast\s*\(.*$/i, /^as\b/i, 'write int(x), float(x), text(x) or date(x)'],
  [null, /^::/, 'write int(x), float(x), text(x) or date(x)'],
  [/\binterval\s+$/i, /^/, "write add(t, 1, 'day')"],
  [/\bextract\s*\(\w+\s+$/i, /^from\b/i, 'write year(t), month(t) and so on'],
  [null, /^i?like\b/i, 'for like, use contains, starts_with or matches'],
  [null, /^as\b/i, 'name a result as NAME = FORMULA'],
  [null, /^(when|then|if|else)\b/i, 'write if(test, a, test, b, otherwise)'],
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

/** The names that SQL, pandas and dplyr have for ours. */
const FOREIGN_NAMES: Readonly<Record<string, string>> = {
  avg: 'mean',
  average: 'mean',
  n: 'count',
  size: 'count',
  nunique: 'count_distinct',
  n_distinct: 'count_distinct',
  sd: 'std',
  stddev: 'std',
  variance: 'var',
  cor: 'corr',
  percentile: 'quantile',
  log: 'ln',
  len: 'length',
  nchar: 'length',
  substr: 'substring',
  ifelse: 'if',
  if_else: 'if',
  case_when: 'if',
  isna: 'missing',
  isnull: 'missing',
  'is.na': 'missing',
  fillna: 'coalesce',
  ifnull: 'coalesce',
  shift: 'lag',
  ffill: 'fill_down',
  min_rank: 'rank',
  date_trunc: 'start_of',
  floor_date: 'start_of',
  datediff: 'elapsed',
  date_diff: 'elapsed',
  strftime: 'format',
  least: 'min',
  greatest: 'max',
  cut: 'bin',
  qcut: 'ntile',
  bfill: 'fill_up',
  group_concat: 'string_agg',
  listagg: 'string_agg',
  str_flatten: 'string_agg',
  regexp_replace: 'replace_regex',
  str_replace_all: 'replace_regex',
  gsub: 'replace_regex',
  str_detect: 'matches',
  grepl: 'matches',
  str_extract: 'extract',
  split_part: 'split',
  lpad: 'pad_left',
  zfill: 'pad_left',
  str_pad: 'pad_left',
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
  ceiling: 'ceil',
  pmin: 'min',
  pmax: 'max',
  seq: 'sequence',
  generate_series: 'sequence'
};

/** Other tools' functions that have no counterpart here, and what to write for them. */
const EQUIVALENTS: readonly [RegExp, string][] = [
  [/^(concat|paste0?|str_c)$/, 'a || b, or string_agg(x, separator) for a group'],
  [/^(pow|power)$/, 'a ^ b'],
  [/^(dayofweek|day_of_week|wday|getday)$/, 'weekday(t), which is 1 on Monday and 7 on Sunday'],
  [/^(day_name|dayname|weekdays)$/, "format(t, '%A')"],
  [/^(month_name|monthname)$/, "format(t, '%B')"],
  [
    /^(to_datetime|to_timestamp|from_unixtime|strptime)$/,
    'the step to_date COLUMN FORMAT before this one. For Unix seconds, the format is unix'
  ],
  [/^diff$/, 'x - lag(x)'],
  [/^pct_change$/, 'x / lag(x) - 1'],
  [/^(nullif|na_if)$/, 'if(x = value, null, x)'],
  [/^(isin|c)$/, 'x in (1, 2)'],
  [/^between$/, 'x between a and b'],
  [/^(notna|notnull)$/, 'x is not null']
];

export function hintForFunction(name: string, names: readonly string[]): string {
  const ours = (theirs: string): string | undefined =>
    Object.hasOwn(FOREIGN_NAMES, theirs) ? FOREIGN_NAMES[theirs] : undefined;
  if (ours(name)) return ` Did you mean "${ours(name)}"?`;
  const last = name.split('.').at(-1)!;
  const equivalent = EQUIVALENTS.find(([pattern]) => pattern.test(last));
  if (equivalent) return ` Write ${equivalent[1]}.`;
  const method = ours(last) ?? names.find(own => own === last);
  return method
    ? ` Write the function around its value, as in ${method}(x).`
    : didYouMean(name, names);
}
