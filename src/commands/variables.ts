// Commands for state variables, which travel along a query, and for the notebook's variables.
import type { Context } from '../engine/evaluation/context';

import type { State } from '../engine/state/state';
import { LiquerError } from '../base/errors';
import { didYouMean } from '../base/suggest';
import { command, firstCommand } from './definition';
import { frameNamed } from '../dataframe/held-frames';

export const VARIABLE_COMMANDS = [
  command(
    {
      name: 'let',
      doc: 'Set a state variable for the rest of the query.',
      example: 'let-who-you/state_variable-who',
      args: { name: 'str' }
    },
    (state: State, name: string, value: unknown) => state.withVar(name, value)
  ),
  command(
    {
      name: 'flag',
      doc: 'Set a state variable to true or false.',
      example: 'flag-on/state_variable-on',
      args: { name: 'str' }
    },
    (state: State, name: string, value = true) => state.withVar(name, value)
  ),
  command(
    {
      name: 'state_variable',
      doc: 'The value of a state variable, or null.',
      example: 'let-who-you/state_variable-who',
      args: { name: 'str' }
    },
    (state: State, name: string) =>
      state.withData(Object.hasOwn(state.vars, name) ? state.vars[name] : null)
  ),
  firstCommand(
    {
      name: 'var',
      doc: 'Start from a notebook variable.',
      example: 'var-prices/to_df',
      args: { name: 'variable' }
    },
    async (name: string, context: Context) => {
      const frame = frameNamed(name);
      if (frame) return frame;
      const { host } = context.engine;
      if (!host)
        throw new LiquerError(
          'var reads notebook variables, and this query does not run in a notebook'
        );
      await context.dependOn('variable', name);
      if (host.names().includes(name)) return host.load ? host.load(name) : host.get(name);
      throw new LiquerError(
        `The notebook has no variable "${name}".${didYouMean(name, host.names())}`
      );
    }
  ),
  command(
    {
      name: 'filename',
      doc: 'Name the result; the extension picks its format. Text named .html becomes markup.',
      example: 'let-a-text/state_variable-a/filename-note.txt',
      args: { name: 'str' }
    },
    (state: State, name: string) => state.withFilename(name)
  ),
  command(
    {
      name: 'ns',
      doc: 'Look for later commands in these namespaces, in order, and then in the root.',
      example: 'ns-meta/root_key',
      args: { namespaces: 'str' }
    },
    (state: State, ...namespaces: string[]) =>
      state.withVar('active_namespaces', [...new Set([...namespaces, 'root'])])
  ),
  command(
    { name: 'state', doc: 'The metadata of the result so far.', example: 'let-a-1/state' },
    (state: State) => state.metadata
  )
];
