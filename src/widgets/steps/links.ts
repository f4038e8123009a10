// A link is an argument that is itself a query. Forms hold it in the URL form, such as
// `~X~/from-a.csv~E`; these functions convert it to and from the text that people read and type.
// They do so by making it the argument of a dummy command, `a`.
import { parse } from '../../query/parser';
import { splitSpan } from '../../query/url-scanner';
import { decodeToken } from '../../query/token';
import {
  actionText,
  encodeAction,
  formatAction,
  type Action,
  type ActionSegment
} from '../../query/tree';

export const isLink = (token: string): boolean => token.startsWith('~X~') && token.endsWith('~E');

const actionOf = (text: string): Action => (parse(text).segments[0] as ActionSegment).actions[0];

/** What the link's brackets hold in the plain form. */
export function linkText(token: string): string {
  return formatAction(actionOf(`a-${token}`))?.slice('a ('.length, -1) ?? token.slice(3, -2);
}

/** A link to a query in either form. It throws if that does not parse. */
export function linkTo(query: string): string {
  const isPlain = /^(\||[a-z_]\w*([\s|]|$))/.test(query);
  return encodeAction(actionOf(isPlain ? `a (${query})` : `a-~X~${query}~E`)).slice('a-'.length);
}

export const linkToFile = (path: string): string => `~X~/${actionText('from', path)}~E`;

const partsOf = (text: string, separator: '-' | '/'): string[] =>
  splitSpan(text, { start: 0, end: text.length }, separator).map(({ start, end }) =>
    text.slice(start, end)
  );

/** An action's name and its arguments, each still spelt as in a query. */
export const wordsOf = (action: string): string[] => partsOf(action, '-');

export const actionsOf = (actions: string): string[] => partsOf(actions, '/');

/** The file that a link reads, if that is all it does. */
export function fileOfLink(token: string): string | undefined {
  const path = /^~X~\/(?:df_)?from-((?:[^-/~]|~[^X])+)~E$/.exec(token)?.[1];
  return path && decodeToken(path);
}
