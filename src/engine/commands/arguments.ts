import { types } from 'node:util';
import { LiquerError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import { argumentsOf, plainUsageOf, usageOf, type ArgumentSpec, type Command } from './command';
import { Html } from '../../base/html';
import { State } from '../state/state';

/** An argument as the query gives it: text, or the result of a link. */
export type RawArgument = string | State;

/** Match the query's arguments and the named extras to the command's, and convert them. */
export function bindArguments(
  command: Command,
  given: readonly RawArgument[],
  extras: Readonly<Record<string, unknown>>
): Map<ArgumentSpec, unknown[]> {
  const specs = argumentsOf(command);
  const fail = (problem: string, inUrlForm = problem): never => {
    throw new LiquerError(`${command.name} ${problem} Usage: ${plainUsageOf(command)}`)
      .wordedForUrl(`${command.name} ${inUrlForm} Usage: ${usageOf(command)}`)
      .withFinding({ code: 'wrong-arguments' });
  };
  if (given.length > specs.length && !specs.at(-1)?.multiple) {
    const problem = `takes at most ${specs.length} argument(s), but got ${given.length}.`;
    fail(
      `${problem} Put a value with spaces in quotes.`,
      `${problem} A "-" inside an argument is written ~_.`
    );
  }
  const names = specs.map(spec => spec.name);
  for (const name of Object.keys(extras)) {
    const index = names.indexOf(name);
    if (index < 0) fail(`has no argument "${name}".${didYouMean(name, names)}`);
    if (index < given.length) fail(`got "${name}" twice: in the query, and by name.`);
  }

  const bind = (spec: ArgumentSpec, index: number): unknown[] => {
    const named = Object.hasOwn(extras, spec.name) ? [extras[spec.name]] : [];
    const values: unknown[] = spec.multiple
      ? [...given.slice(index), ...named.flat()]
      : [...given.slice(index, index + 1), ...named];
    if (values.length === 0 && !spec.optional) fail(`needs the argument "${spec.name}".`);
    if (!spec.multiple) {
      const skipped = values.length === 0 || (values[0] === '' && emptyMeansDefault(spec));
      return [skipped ? spec.default : convert(values[0], spec, command)];
    }
    const group = spec.group ?? [spec];
    if (spec.group && spec.named) splitOptions(values);
    const lacking = group[values.length % group.length];
    if (lacking !== group[0]) fail(`needs a ${lacking.name} after "${String(values.at(-1))}".`);
    return values.map((value, at) => convert(value, group[at % group.length], command));
  };
  return new Map(specs.map((spec, index) => [spec, bind(spec, index)]));
}

/** Splits each word such as `encoding=cp1250` into a name and a value, in place. */
function splitOptions(values: unknown[]): void {
  for (let at = 0; at < values.length; at += 2) {
    const pair = typeof values[at] === 'string' && /^(\w+)=(.*)$/s.exec(values[at] as string);
    if (pair) values.splice(at, 1, pair[1], pair[2]);
  }
}

/** Whether an empty argument asks for the default. It does, unless empty text is a valid value. */
function emptyMeansDefault({ optional, type, choices }: ArgumentSpec): boolean {
  return optional && (choices !== undefined || !['str', 'any', 'value', 'formula'].includes(type));
}

type ConversionTarget = Pick<ArgumentSpec, 'name' | 'choices'> &
  Partial<Pick<ArgumentSpec, 'type'>>;

/** One argument as the type that its parameter declares. */
function convert(
  given: unknown,
  { name, type = 'str', choices }: ConversionTarget,
  command: Command
): unknown {
  const refuse = (expected: string, got: string, inUrlForm = expected): never => {
    const says = (what: string): string =>
      `The argument "${name}" of ${command.name} must be ${what}, not ${got}`;
    throw new LiquerError(says(expected))
      .wordedForUrl(says(inUrlForm))
      .withFinding({ code: 'bad-argument' });
  };
  const isLink = given instanceof State;
  const value: unknown = isLink ? given.get() : given;
  if (type === 'any') return value;
  const text = textOf(value);
  const got = text === undefined ? `a value of type ${typeName(given)}` : `"${text}"`;
  if (type === 'dataframe') {
    const fits = isLink && given.type.identifier === 'dataframe';
    if (Array.isArray(value)) refuse('a table', 'a list. End its query with to_df.');
    return fits
      ? value
      : refuse(
          'a query in brackets that gives a table, such as (from other.csv) or (var other)',
          got,
          'a link to a dataframe, such as ~X~/df_from-other.csv~E'
        );
  }
  if (text === undefined) return refuse('text or a number', got);
  if (choices && !choices.includes(text)) {
    const isNamed = /^\w+=/.test(text);
    const usage = isNamed ? `. Give the arguments in order: ${plainUsageOf(command)}` : '';
    refuse(`one of ${choices.join(', ')}`, got + usage);
  }
  if (!(type in CONVERTERS)) return text;
  const { expected, read } = CONVERTERS[type as keyof typeof CONVERTERS];
  return read(text.trim()) ?? refuse(expected, got);
}

function typeName(given: unknown): string {
  return given instanceof State ? given.type.identifier : typeof given;
}

/** The text that stands for a simple value in a query. */
export function textOf(value: unknown): string | undefined {
  if (types.isDate(value)) return value.toISOString().replace('T00:00:00.000Z', '');
  const simple = ['string', 'number', 'bigint', 'boolean'].includes(typeof value);
  return simple || value instanceof Html ? String(value) : undefined;
}

export const DECIMAL_NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

export function readBoolean(text: string): boolean | undefined {
  if (/^(y|yes|t|true)$/i.test(text)) return true;
  return /^(n|no|f|false)$/i.test(text) ? false : undefined;
}

/** An ISO date, with or without a time. Without a zone it is UTC, wherever the code runs. */
export function readDate(text: string): Date | undefined {
  const match =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[-+]\d\d:\d\d)?)?$/.exec(text);
  if (!match) return undefined;
  const [, day, time = '00:00', zone = 'Z'] = match;
  const date = new Date(`${day}T${time}${zone}`);
  // JavaScript would turn 30 February into a day in March.
  const exists = !Number.isNaN(date.getTime()) && new Date(day).toISOString().startsWith(day);
  return exists ? date : undefined;
}

const INTEGER = /^[-+]?\d+$/;
const CONVERTERS = {
  int: {
    expected: 'a whole number',
    read: (text: string) =>
      INTEGER.test(text) && Number.isSafeInteger(Number(text)) ? Number(text) : undefined
  },
  float: {
    expected: 'a number',
    read: (text: string) => (DECIMAL_NUMBER.test(text) ? Number(text) : undefined)
  },
  bigint: {
    expected: 'a whole number',
    read: (text: string) => (INTEGER.test(text) ? BigInt(text) : undefined)
  },
  bool: { expected: 'yes or no (y, yes, t, true, n, no, f, false)', read: readBoolean },
  date: { expected: 'a date such as 2024-01-31', read: readDate }
};
