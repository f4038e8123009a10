// Writes words and steps in the plain form.
import { scanPlain, startsWithEach, TAKES_ASSIGNMENT, TAKES_REST } from './plain-scanner';

/** A word that needs no quotes. It may have simple brackets after its start, as `sum(x)` does. */
const BARE_WORD = /^[^\s'"()|#](?:[^\s'"()|]|\([^\s'"()|]*\))*$/;

function quoted(text: string): string {
  const quote = text.includes('"') && !text.includes("'") ? "'" : '"';
  return quote + text.replaceAll(quote, quote + quote) + quote;
}

/** Any text as one word. An option keeps its name outside the quotes, as in `title="Late flights"`. */
export function formatWord(text: string): string {
  if (BARE_WORD.test(text) && !hasControl(text)) return text;
  const option = /^\w+=(?=[^])/.exec(text)?.[0] ?? '';
  return option + quoted(text.slice(option.length));
}

export const hasControl = (text: string): boolean => /[\0-\x1f\x7f]/.test(text);

/** Whether a text, put after `filter` and before another step, would be read back whole. */
function survivesAsRest(text: string): boolean {
  const { steps, fault } = scanPlain(`filter ${text} | a`);
  // Inside a link only round brackets are matched, so the text must survive there too.
  const linked = scanPlain(`a (filter ${text})`);
  const isOneLink =
    !linked.fault && linked.steps.length === 1 && linked.steps[0].words.length === 2;
  return !fault && isOneLink && steps.length === 2 && steps[0].words[1]?.text === text;
}

/** An argument's text, or a link that is already in brackets. */
export type PlainArgument = string | { readonly link: string };

/** A step in the plain form, if it has one. */
export function formatStep(name: string, values: readonly PlainArgument[]): string | undefined {
  if (values.some(value => typeof value === 'string' && hasControl(value))) return undefined;
  const words = values.map(value => (typeof value === 'string' ? formatWord(value) : value.link));
  const isEach =
    name === TAKES_ASSIGNMENT &&
    values.length === 1 &&
    typeof values[0] === 'string' &&
    startsWithEach(values[0]);
  const takesRest = isEach || TAKES_REST.includes(name);
  if (values.length === 0 || !(takesRest || name === TAKES_ASSIGNMENT))
    return [name, ...words].join(' ');
  const [first, rest] = [values[0], values.at(-1)];
  if (values.length !== (takesRest ? 1 : 2) || typeof rest !== 'string' || !survivesAsRest(rest))
    return undefined;
  if (takesRest) return `${name} ${rest}`;
  return `${name} ${typeof first === 'string' && first.includes('=') ? quoted(first) : words[0]} = ${rest}`;
}
