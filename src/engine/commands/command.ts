/**
 * How an argument's text is converted, and what an editor offers for it.
 *
 * @example
 * const count: lq.ArgumentType = 'int';
 * lq.command((text: string, n: number) => text.repeat(n), { name: 'times', args: { n: count } });
 */
export type ArgumentType =
  | 'any'
  | 'str'
  | 'int'
  | 'float'
  | 'bigint'
  | 'bool'
  | 'date'
  /** The name of one of the input's columns. */
  | 'column'
  /** A value of the column named before it. */
  | 'value'
  /** A file path or URL. */
  | 'path'
  /** The name of a notebook variable. */
  | 'variable'
  /** The name of one of the dataset's sources. */
  | 'server'
  /** A table of the source named before it. */
  | 'table'
  /** A link to a query that gives a dataframe. */
  | 'dataframe'
  /** A formula over the input's columns. */
  | 'formula';

/**
 * How one of a command's arguments is converted, checked and offered.
 *
 * @example
 * const unit: lq.ArgumentOptions = { choices: ['m', 'km'], default: 'm' };
 * lq.command((n: number, unit: string) => `${n} ${unit}`, { name: 'label', args: { unit } });
 */
export interface ArgumentOptions {
  /** Default: what the parameter's TypeScript type or literal default says, else `any`. */
  type?: ArgumentType;
  /** Whether it may be left out. Default: true if it has a default, or is a rest parameter. */
  optional?: boolean;
  /** Passed when the argument is left out. */
  default?: unknown;
  /** The only texts accepted. */
  choices?: readonly string[];
  /** Texts for an editor to offer. */
  suggestions?: readonly string[];
  /** For a rest parameter that takes groups, such as column-value pairs: the parts of a group. */
  group?: readonly ({ name: string } & Pick<ArgumentOptions, 'type' | 'choices'>)[];
  /** For a rest parameter that takes `name=value` words: what each name takes. */
  named?: Readonly<
    Record<string, Pick<ArgumentOptions, 'type' | 'choices' | 'suggestions'> & { doc?: string }>
  >;
  /** For a rest parameter of keywords that take columns: `{ xy: ['x', 'y'] }`. */
  forms?: Readonly<Record<string, readonly string[]>>;
}

/** An argument's options, completed from the function's signature. */
export interface ArgumentSpec extends ArgumentOptions {
  name: string;
  type: ArgumentType;
  optional: boolean;
  /** A rest parameter. */
  multiple: boolean;
}

/**
 * A command's name, help and argument types, where its function does not show them.
 *
 * @example
 * const options: lq.CommandOptions = { name: 'now', doc: 'The time.', volatile: true };
 * lq.firstCommand(() => new Date().toISOString(), options);
 */
export interface CommandOptions {
  /** Default: the function's name. */
  name?: string;
  /** Default: `root`. */
  ns?: string;
  /** What the explorer calls it. Default: made from the name. */
  label?: string;
  /** What help shows. */
  doc?: string;
  /** A query that shows the command at work. */
  example?: string;
  /** @internal How it is typed in the plain form, where its parameters do not show that. */
  usage?: string;
  /** The family that the command is listed under. */
  module?: string;
  /** Never cache the result, nor what follows it. */
  volatile?: boolean;
  /** While this stays the same, the file cache and recipes reuse results of earlier processes. A command from a notebook is cached only if it has one. */
  version?: string;
  /** The identifier of the state type that the input must have. */
  input?: string;
  /** Types and other details, by parameter name. */
  args?: Readonly<Record<string, ArgumentType | ArgumentOptions>>;
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- lets parameters go without annotations
export type CommandFunction = (...parameters: any[]) => unknown;

/** @internal What TypeScript source says about a function, beyond what it says at run time. */
export interface SourceHints {
  doc?: string;
  input?: string;
  args: Record<string, ArgumentOptions>;
  /** The function as it was typed. */
  source?: string;
  /** The names that it takes from the code around it. */
  freeVariables?: string[];
  /** Changes when the source does. */
  version?: string;
}

/** @internal Where each of the function's parameters comes from. */
export type ParameterSlot = 'input' | 'state' | 'context' | ArgumentSpec;

/** @internal */
export interface Command {
  readonly name: string;
  readonly ns: string;
  /** Starts a query: it takes no input. */
  readonly first: boolean;
  readonly builtIn: boolean;
  /**
   * Set for a cell's function with no version. Its inputs cannot be tracked, so it is never cached.
   */
  readonly runsAgain?: boolean;
  readonly hints?: SourceHints;
  readonly fn: CommandFunction;
  readonly options: CommandOptions;
  readonly version: string;
  /** What to pass for each of the function's parameters. */
  readonly slots: readonly ParameterSlot[];
}

/** @internal */
export function argumentsOf(command: Command): ArgumentSpec[] {
  return command.slots.filter(slot => typeof slot === 'object');
}

/** @internal How the command is typed in the URL form, such as `head_df[-COUNT]`. */
export function usageOf(command: Command): string {
  const parts = argumentsOf(command).map(({ name, optional, multiple, group }) => {
    const names = (group?.map(part => part.name) ?? [name]).map(part => `-${part.toUpperCase()}`);
    const text = names.join('') + (multiple ? '…' : '');
    return optional ? `[${text}]` : text;
  });
  return command.name + parts.join('');
}

/** @internal How the command is typed in the plain form, such as `head [COUNT]`. */
export function plainUsageOf(command: Command): string {
  if (command.options.usage) return command.options.usage;
  const parts = argumentsOf(command).map(({ name, type, optional, multiple, group }) => {
    const names = (group?.map(part => part.name) ?? [name]).join(' ').toUpperCase();
    const text = (type === 'dataframe' ? `(${names})` : names) + (multiple ? '…' : '');
    return optional ? `[${text}]` : text;
  });
  return [command.name, ...parts].join(' ');
}
