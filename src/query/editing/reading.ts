// Finds the steps that read files, to add a reading option to them or to name a query's result.
import { stemOf } from '../../base/mime';
import { parse } from '../parser';
import { stepsOf, type Step } from '../steps';
import { encodeToken } from '../token';
import type { Action } from '../tree';

const READERS = ['from', 'df_from', 'append_df'];
/** Reading options whose values add up. `sheet` may repeat too, but picking one replaces the others. */
export const REPEATABLE_OPTIONS = ['text', 'missing'];

/** Several options that together say where a table lies, such as `header=5 footer=2`. */
const SEVERAL_LAYOUT_OPTIONS = /^(?:headers?|footer)=\d+(?: \w+=\d+)+$/;

const wordsOf = ({ arguments: all }: Action): string[] =>
  all.map(argument => (argument.kind === 'text' ? argument.text : ''));

/** The actions that read a file, inside links too, in the order of the text. */
function readersIn(steps: readonly Step[]): Action[] {
  return steps.flatMap(step => {
    if (step.kind !== 'action') return [];
    const { action } = step;
    if (READERS.includes(action.name) && action.arguments.every(({ kind }) => kind === 'text'))
      return action.arguments.length > 0 ? [action] : [];
    return action.arguments.flatMap(each =>
      each.kind === 'link' ? readersIn(stepsOf(each.query)) : []
    );
  });
}

/**
 * A reader's options as `name=value`. `df_from` may give them as a format, then name-value pairs.
 */
function optionsOf(action: Action): string[] {
  const rest = wordsOf(action).slice(1);
  const format = rest[0]?.includes('=') ? '' : rest.shift();
  const options = format ? [`format=${format}`] : [];
  for (let word; (word = rest.shift()) !== undefined;)
    options.push(word.includes('=') ? word : `${word}=${rest.shift() ?? ''}`);
  return options;
}

/**
 * A query in the URL form, with a `name=value` option wherever it reads `path`, or without a
 * path, any file. It comes back unchanged if it reads the file in another way, such as by SQL.
 * `option` may be several, as in `header=5 footer=2`.
 */
export function withReadOption(query: string, option: string, path?: string): string {
  if (SEVERAL_LAYOUT_OPTIONS.test(option))
    return option.split(' ').reduce((text, one) => withReadOption(text, one, path), query);
  const nameOf = (word: string): string => word.split('=', 1)[0];
  const stays = (word: string): boolean =>
    REPEATABLE_OPTIONS.includes(nameOf(option)) ? word !== option : nameOf(word) !== nameOf(option);
  return readersIn(stepsIfAny(query))
    .filter(action => path === undefined || wordsOf(action)[0] === path)
    .reduceRight((text, action) => {
      const words = [...optionsOf(action).filter(stays), option];
      const [start, end] = [action.arguments[0].span.end, action.arguments.at(-1)!.span.end];
      return [text.slice(0, start), ...words.map(encodeToken)].join('-') + text.slice(end);
    }, query);
}

function stepsIfAny(query: string): Step[] {
  try {
    return stepsOf(parse(query));
  } catch {
    return [];
  }
}

/** A name for a query's result, without an extension: that of its file, sheet, key or variable. */
export function resultName(query: string): string {
  const steps = stepsIfAny(query);
  const [first, last] = [steps[0], steps.at(-1)];
  const stem = (path = ''): string =>
    stemOf(path.replace(/(?<=^https?:.*?)[?#].*/i, '').match(/[^/\\]+(?=[/\\]*$)/)?.[0] ?? '');
  let parts: (string | undefined)[] = [];
  if (last?.kind === 'filename') parts = [stem(last.filename)];
  else if (first?.kind === 'key') parts = [stem(query.slice(first.span.start, first.span.end))];
  else if (first?.kind === 'action' && READERS.includes(first.action.name)) {
    const table = optionsOf(first.action).find(word => /^(sheet|table)=(?!\*$)/.test(word));
    parts = [stem(wordsOf(first.action)[0]), stem(table?.replace(/^\w+=/, ''))];
  } else if (first?.kind === 'action' && first.action.name !== 'sql')
    parts = [wordsOf(first.action)[0] ?? first.action.name];
  const name = parts.filter(Boolean).join('-');
  return (
    name
      .replace(/[\0-\x1f/\\:*?"<>|]+/g, '_')
      .replace(/^[._]+/, '')
      .slice(0, 100) || 'result'
  );
}
