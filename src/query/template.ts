import { QuerySyntaxError } from '../base/errors';
import { parse } from './parser';
import type { Span } from '../base/position';
import { stepsOf } from './steps';
import { isPlain } from './plain-scanner';

export interface Delimiters {
  /** Opens a hole. Doubled, it stands for itself. Default: `$`. */
  prefix?: string;
  /** Closes a hole. Default: the prefix. */
  suffix?: string;
}

type TemplatePart =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'hole'; readonly query: string; readonly span: Span };

/** The built-in commands that usually start a query. For editors, which have no registry to ask. */
export const FIRST_COMMANDS = [
  'from',
  'df_from',
  'table_from',
  'var',
  'sql',
  'fetch',
  'conditions',
  'remote'
];

/**
 * Split a template into text and `$query$` holes. A lone `$`, as in a price, stays text. So does
 * `$x + y$`: a plain query counts only if `canStart` knows its first command.
 */
export function splitTemplate(
  template: string,
  delimiters: Delimiters = {},
  canStart = (name: string): boolean => FIRST_COMMANDS.includes(name)
): TemplatePart[] {
  const prefix = delimiters.prefix || '$';
  const suffix = delimiters.suffix || prefix;
  const parts: TemplatePart[] = [];
  let text = '';
  let at = 0;
  let close = 0;
  for (let open; (open = template.indexOf(prefix, at)) >= 0;) {
    text += template.slice(at, open);
    at = open + prefix.length;
    if (template.startsWith(prefix, at)) {
      text += prefix;
      at += prefix.length;
      continue;
    }
    if (close >= 0 && close < at) close = template.indexOf(suffix, at);
    const reopened = template.indexOf(prefix, at);
    const closed = close >= 0 && (reopened < 0 || reopened >= close);
    const inside = closed ? template.slice(at, close) : '';
    // Spaces may pad "{{ query }}". Between two "$" they are kept, and show that it is prose.
    const query = prefix === suffix ? inside : inside.trim();
    if (!isHole(query, canStart)) {
      text += prefix;
      continue;
    }
    const start = at + inside.indexOf(query);
    const span = { start, end: start + query.length };
    parts.push({ kind: 'text', text }, { kind: 'hole', query, span });
    text = '';
    at = close + suffix.length;
  }
  return [...parts, { kind: 'text', text: text + template.slice(at) }];
}

function isHole(text: string, canStart: (name: string) => boolean): boolean {
  if (text === '' || text !== text.trim()) return false;
  if (isPlain(text)) return canStart(/^\w*/.exec(text)![0]);
  try {
    return stepsOf(parse(text)).some(step => step.kind !== 'filename');
  } catch (error) {
    if (!(error instanceof QuerySyntaxError)) throw error;
    // A mistyped query should show its error rather than pass for text.
    return /^[a-z_]\w*[-/]\S*$/.test(text);
  }
}
