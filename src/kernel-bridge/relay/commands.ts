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
    // Each argument is sent as a list of one value, or as an empty list to use Python's default.
    const encoded = given.map(value =>
      value === undefined
        ? []
        : [value instanceof State ? values.encode(value.get(), value) : values.encode(value)]
    );
    // Python may print. This empty output stops the progress bar from clearing the whole cell.
    channel.output?.publish('stream', { name: 'stdout', text: '' });
    const sent = await channel.call<Sent>('command', { key, given: encoded, file: scratchPath() });
    // The command may have changed a variable that a later step reads, so forget their versions.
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
