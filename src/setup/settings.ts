import { isPlainObject } from '../base/json';
import { didYouMean } from '../base/suggest';

interface Kinds {
  string: string;
  number: number;
  boolean: boolean;
  object: Record<string, unknown>;
  names: string[];
  store: unknown;
}
type Section<K extends Record<string, keyof Kinds>> = { [Name in keyof K]?: Kinds[K[Name]] };

const CHECKS: Record<keyof Kinds, [fits: (item: unknown) => boolean, expected: string]> = {
  string: [item => typeof item === 'string', 'of type string'],
  number: [item => typeof item === 'number' && item > 0, 'a number above 0'],
  boolean: [item => typeof item === 'boolean', 'of type boolean'],
  object: [isPlainObject, 'of type object'],
  names: [
    item => Array.isArray(item) && item.every(name => typeof name === 'string'),
    'a list of names'
  ],
  store: [() => true, '']
};

/** An object of the configuration file, checked. `place` is its path there, ending in a dot. */
export function section<K extends Record<string, keyof Kinds>>(
  value: unknown,
  place: string,
  kinds: K
): Section<K> {
  if (!isPlainObject(value))
    throw new Error(`${place.slice(0, -1) || 'the file'} must be an object`);
  for (const [name, item] of Object.entries(value)) {
    if (!Object.hasOwn(kinds, name))
      throw new Error(`unknown setting "${place}${name}".${didYouMean(name, Object.keys(kinds))}`);
    const [fits, expected] = CHECKS[kinds[name]];
    if (!fits(item)) throw new Error(`${place}${name} must be ${expected}`);
  }
  return value as Section<K>;
}

export function required<T>(value: T | undefined, place: string): T {
  if (value === undefined) throw new Error(`${place} is missing`);
  return value;
}

/** Read each entry of an object whose keys are names. */
export function each<T>(
  entries: Record<string, unknown> = {},
  place: string,
  read: (value: unknown, place: string) => T
): Record<string, T> {
  return Object.fromEntries(
    Object.entries(entries).map(([name, value]) => [name, read(value, `${place}.${name}.`)])
  );
}

/** The file names the variable that holds a secret, never the secret. */
export function secret(variable: string | undefined): string | undefined {
  return variable && process.env[variable];
}
