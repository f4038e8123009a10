// Runs one step: a command, or the reading of a store key.
import { LiquerError, WordError } from '../../base/errors';
import type { Step } from '../../query/steps';
import { bindArguments, type RawArgument } from '../commands/arguments';
import { plainUsageOf, type Command } from '../commands/command';
import { currentScope } from '../../runtime/scope';
import type { HostVariables } from '../engine';
import type { CommandContext } from './context';
import { Html } from '../../base/html';
import type { LogEntry } from '../state/metadata';
import { State } from '../state/state';

/** The namespaces that `ns` made active. */
export function namespacesOf(vars: Readonly<Record<string, unknown>>): string[] {
  const active = vars.active_namespaces;
  return Array.isArray(active) ? active.map(String) : [];
}

/** Run one command on a state. */
export async function applyAction(
  name: string,
  input: State,
  given: readonly RawArgument[],
  extras: Readonly<Record<string, unknown>>,
  context: CommandContext
): Promise<State> {
  const namespaces = namespacesOf(input.record.vars);
  const { registry, host } = context.engine;
  if (input.data === undefined && !registry.find(name, namespaces) && isVariable(host, name))
    throw new LiquerError(
      `Unknown command "${name}". For the variable, write var ${name}.`
    ).withFinding({ code: 'unknown-command', steps: [`var ${name}`] });
  const command = registry.require(name, namespaces);
  checkInput(command, input);
  const values = bindArguments(command, given, extras);
  await context.dependOn('command', [name, ...namespaces].join('/'));
  given.forEach(link => link instanceof State && context.addChild(link));

  const parameters = command.slots.flatMap(slot => {
    if (slot === 'context') return [context];
    if (slot === 'state') return [input];
    return slot === 'input' ? [input.get()] : values.get(slot)!;
  });
  const returned = await run(command, parameters);
  const result = finishResult(
    returned instanceof State ? returned : input.withData(returned),
    input
  );
  return command.options.volatile || command.runsAgain ? result.withCaching(false) : result;
}

async function run(command: Command, parameters: readonly unknown[]): Promise<unknown> {
  try {
    return await command.fn(...parameters);
  } catch (error) {
    if (error instanceof WordError) error.message += ` Usage: ${plainUsageOf(command)}`;
    throw error;
  }
}

/**
 * Whether the notebook has this variable. Always false for a served request, to keep names private.
 */
export const isVariable = (host: HostVariables | undefined, name: string): boolean =>
  !currentScope().policy && (host?.names().includes(name) ?? false);

function checkInput({ name, options }: Command, input: State): void {
  if (options.input === undefined || options.input === input.type.identifier) return;
  const got = input.data === undefined ? 'nothing' : `a value of type ${input.type.identifier}`;
  const problem = `${name} needs a value of type ${options.input}, but got ${got}.`;
  const {
    hint = '',
    urlHint = hint,
    steps
  } = options.input === 'dataframe' ? howToGetTable(input) : {};
  throw new LiquerError(problem + hint)
    .wordedForUrl(problem + urlHint)
    .withFinding({ code: 'wrong-input', steps });
}

/** Advice for a command that needs a dataframe and got `input`. */
function howToGetTable(input: State): { hint?: string; urlHint?: string; steps?: string[] } {
  if (input.record.resource) return { hint: ' Put dr before it.', steps: ['dr'] };
  if (input.data === undefined)
    return { hint: ' Start with from FILE.', urlHint: ' Start with df_from-FILE.' };
  return typeof input.data === 'object' ? { hint: ' Try to_df before it.', steps: ['to_df'] } : {};
}

/**
 * Copies a command's new value, and drops the input's filename unless the command set one: a
 * filename describes one value. Text that the command named `.html` becomes markup.
 */
function finishResult(result: State, input: State): State {
  const named = result.record.justNamed === true;
  let settled = result.with({ justNamed: undefined });
  if (result.data !== input.data) {
    // The command may keep, and later change, the object that it returned.
    const data = result.type.copy ? result.type.copy(result.data) : result.data;
    settled = settled.withData(data).with({
      resource: undefined,
      filename: named ? result.filename : undefined
    });
  }
  const isMarkup = named && typeof settled.data === 'string' && /\.html?$/i.test(result.filename!);
  return isMarkup ? settled.withData(new Html(settled.data as string)) : settled;
}

/** Read a store key, or with `-R-meta` its metadata. */
export async function applyKey(
  { key, segment }: Step & { kind: 'key' },
  input: State,
  context: CommandContext
): Promise<State> {
  const { store, dependencies } = context.engine;
  if (!store) throw new LiquerError('This engine has no store');
  const options = (segment.header?.arguments ?? []).map(item => item.kind === 'text' && item.text);
  if (options.length > 1 || (options.length === 1 && options[0] !== 'meta')) {
    throw new LiquerError('A store key is read with -R, and its metadata with -R-meta');
  }
  context.addSource(key);
  if (options[0] === 'meta') return input.withData(await store.getMetadata(key)).withCaching(false);

  // The first read may run a recipe, which changes the key's version. The bytes are read again
  // after the version, so that old bytes are never cached under a new version.
  await store.read(key);
  context.addDependency(await dependencies.observe('store', key));
  const content = await store.read(key);
  const resource = await store.getMetadata(key);
  // Repeat the warnings that were logged when these bytes were made.
  const log = Array.isArray(resource.log) ? (resource.log as Partial<LogEntry>[]) : [];
  for (const entry of log)
    if (entry?.kind === 'warning') context.warn(String(entry.message), { code: 'stored-warning' });
  return input.withData(content).with({ filename: resource.fileinfo.name, resource });
}
