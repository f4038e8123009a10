import type { ArgumentSpec, CommandOptions } from '../../engine/commands/command';
import type { Engine } from '../../engine/engine';
import type { Context } from '../../engine/evaluation/context';
import { State } from '../../engine/state/state';
import { scratchPath } from '../../runtime/files/scratch';
import { currentScope } from '../../runtime/scope';
import type { Channel } from './channel';
import { logWarnings, PYTHON, type Sent, type Values } from './values';

/** A Python function, as its signature describes it. */
export interface PythonCommand {
  /** What Python finds it by. */
  key: string;
  first: boolean;
  options: CommandOptions;
  arguments: ArgumentSpec[];
}

export function registerCommand(
  engine: Engine,
  channel: Channel,
  values: Values,
  { key, first, options, arguments: specs }: PythonCommand
): void {
  async function run(context: Context, ...given: unknown[]): Promise<unknown> {
    await context.dependOn(PYTHON, `command ${key}`);
    // An argument that is left out has its default in Python.
    const encoded = given.map(value =>
      value === undefined
        ? []
        : [value instanceof State ? values.encode(value.get(), value) : values.encode(value)]
    );
    // It may print, so the progress bar is no longer the cell's only output.
    channel.output?.publish('stream', { name: 'stdout', text: '' });
    const sent = await channel.call<Sent>('command', { key, given: encoded, file: scratchPath() });
    // It may have changed a variable that a later step reads.
    const { versions } = currentScope();
    for (const id of versions?.keys() ?? []) if (id.startsWith(PYTHON)) versions!.delete(id);
    logWarnings(sent);
    return values.decodeTopLevel(sent);
  }
  engine.registry.registerForeign(run, options, first, [
    'context',
    ...(first ? [] : ['state' as const]),
    ...specs
  ]);
}
