import {
  argumentsOf,
  plainUsageOf,
  usageOf,
  type ArgumentSpec,
  type ArgumentType,
  type Command
} from './command';

/**
 * A command as `engine.commands()` and the service's `commands.json` list it.
 *
 * @example
 * const commands: lq.CommandDescription[] = lq.defaultEngine().commands();
 * commands.find(({ name }) => name === 'head')?.plain_usage; // head [COUNT]
 */
export interface CommandDescription {
  name: string;
  label: string;
  module: string;
  doc: string;
  /** How it is typed in the URL form, and in the plain form. */
  usage: string;
  plain_usage: string;
  example: string | null;
  version: string;
  attributes: { ns: string; volatile: boolean };
  /** The parameter that gets the previous result. Null for a command that starts a query. */
  state_argument: { name: string; pass_state: boolean; type: string | null } | null;
  arguments: ArgumentDescription[];
}

/** `type` is one that Python clients know; `editor` is the declared type. */
export interface ArgumentDescription extends Omit<ArgumentSpec, 'type'> {
  label: string;
  type: 'str' | 'int' | 'float' | 'bool';
  editor: ArgumentType;
}

const labelOf = (name: string): string =>
  name
    .replace(/_+/g, ' ')
    .trim()
    .replace(/^./, letter => letter.toUpperCase());

/** @internal */
export function describeCommand(command: Command): CommandDescription {
  const { name, ns, options } = command;
  const pass_state = command.slots.includes('state');
  return {
    name,
    label: options.label ?? labelOf(name),
    module: options.module ?? 'Your commands',
    doc: options.doc ?? '',
    usage: usageOf(command),
    plain_usage: plainUsageOf(command),
    example: options.example ?? null,
    version: command.version,
    attributes: { ns, volatile: options.volatile ?? false },
    state_argument: command.first
      ? null
      : { name: pass_state ? 'state' : 'input', pass_state, type: options.input ?? null },
    arguments: argumentsOf(command).map(describeArgument)
  };
}

/** @internal The shape of `commands.json`. */
export function commandsByNamespace(
  commands: CommandDescription[]
): Record<string, Record<string, CommandDescription>> {
  const namespaces = [...new Set(commands.map(command => command.attributes.ns))];
  const within = (ns: string): [string, CommandDescription][] =>
    commands
      .filter(command => command.attributes.ns === ns)
      .map(command => [command.name, command]);
  return Object.fromEntries(namespaces.map(ns => [ns, Object.fromEntries(within(ns))]));
}

function describeArgument(spec: ArgumentSpec): ArgumentDescription {
  const { type } = spec;
  const basic = type === 'int' || type === 'float' || type === 'bool' ? type : 'str';
  return {
    ...spec,
    label: labelOf(spec.name),
    type: type === 'bigint' ? 'int' : basic,
    editor: type,
    default: typeof spec.default === 'bigint' ? String(spec.default) : (spec.default ?? null)
  };
}
