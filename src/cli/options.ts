import { LiquerError } from '../base/errors';
import { didYouMean } from '../base/suggest';

export interface Options {
  readonly positional: string[];
  /** Each option's values, in order. A switch has one empty value. */
  readonly given: Map<string, string[]>;
}

/** Split words into options and the rest. Unlike `parseArgs`, it lets a query start with `-R/`. */
export function parseOptions(
  words: readonly string[],
  known: Readonly<Record<string, 'value' | 'switch'>>
): Options {
  const options: Options = { positional: [], given: new Map() };
  const rest = [...words];
  for (let word; (word = rest.shift()) !== undefined;) {
    if (word === '--') {
      options.positional.push(...rest.splice(0));
      continue;
    }
    const [, name, attached] = /^(--[a-z][\w-]*|-[a-z])(?:=(.*))?$/s.exec(word) ?? [];
    if (name === undefined) {
      options.positional.push(word);
      continue;
    }
    if (!Object.hasOwn(known, name))
      throw new LiquerError(`Unknown option ${name}.${didYouMean(name, Object.keys(known))}`);
    const value = known[name] === 'switch' ? '' : (attached ?? rest.shift());
    if (value === undefined) throw new LiquerError(`${name} needs a value`);
    options.given.set(name, [...(options.given.get(name) ?? []), value]);
  }
  return options;
}
