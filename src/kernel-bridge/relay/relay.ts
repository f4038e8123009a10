// relay/ is the engine's side of a Python notebook; python/jupyterlab_liquer is the other. `Relay`
// dispatches the lines of JSON that channel.ts exchanges. magics.ts runs the magics, variables.ts
// and commands.ts offer Python's data and functions to queries, and values.ts and tables.ts convert
// what is sent.
import type { DataFrame } from '../../dataframe/dataframe';
import type { Engine } from '../../engine/engine';
import type { ShellMagics } from '../cells/magic-steps';
import { Assistant } from '../completion/assistant';
import { methodsOf } from '../explorer/methods';
import { Comms } from '../messaging/comms';
import { Output } from '../messaging/output';
import type { Incoming } from '../messaging/wire';
import { Channel, type Answer, type Request } from './channel';
import { registerCommand, type PythonCommand } from './commands';
import { expressionsIn, PythonMagics } from './magics';
import { writeTable } from './tables';
import { Values, type Sent } from './values';
import { PythonVariables, type Outlines } from './variables';

/** What has changed in the Python process. */
interface ProcessState {
  variables?: Outlines;
  cwd?: string;
  environment?: Record<string, string>;
}

type FromPython =
  | Request
  | Answer
  | { cancel: number }
  | { release: number }
  | { comm: Pick<Incoming, 'header' | 'content'> }
  | { surroundings: ProcessState; isAfterCell: boolean };

type Cursor = { code: string; position: number };

/** IPython helps with the Python in a cell. */
const NO_CODE_HELP = {
  complete: async (_: string, offset: number) => ({
    span: { start: offset, end: offset },
    suggestions: []
  }),
  describe: async () => undefined,
  isComplete: async () => ({ status: 'complete' })
};

/** The engine's end of a Python notebook. */
export class Relay {
  private readonly channel: Channel;
  private readonly values = new Values();
  private readonly variables: PythonVariables;
  private readonly comms: Comms;
  private readonly methods: Record<string, (params: never) => unknown>;

  constructor(
    private readonly engine: Engine,
    shellMagics: ShellMagics,
    write: (line: string) => void
  ) {
    const channel = (this.channel = new Channel(write));
    const { values } = this;
    const variables = (engine.host = this.variables = new PythonVariables(engine, channel, values));
    const magics = new PythonMagics(engine, shellMagics, values);
    const assistant = new Assistant({ engine, variables, typescript: NO_CODE_HELP });
    this.comms = new Comms(
      {
        publish: (type, content, parent, buffers = []) =>
          channel.send({
            comm: {
              type,
              content,
              parent,
              buffers: buffers.map(bytes => Buffer.from(bytes).toString('base64'))
            }
          })
      },
      methodsOf(magics)
    );
    engine.registry.onChange(() => this.comms.announce('commands'));
    this.methods = {
      expressions: ({ code }: { code: string }) => expressionsIn(code),
      magic: (given: { code: string; values: Sent[]; isShown: boolean }) =>
        magics.run(given.code, given.values, given.isShown),
      evaluate: async ({ query }: { query: string }) =>
        magics.outcomeOf(await engine.evaluate(query), false),
      show: ({ handle }: { handle: number }) => magics.display.ofValue(values.get(handle)),
      count: ({ handle }: { handle: number }) => (values.get(handle) as DataFrame).count(),
      table: ({ handle, format }: { handle: number; format: 'parquet' | 'json' }) =>
        writeTable(values.get(handle) as DataFrame, format),
      save: ({ handle, file }: { handle: number; file: string }) =>
        engine.saveValue(values.get(handle), file),
      register: (command: PythonCommand) => registerCommand(engine, channel, values, command),
      complete: ({ code, position }: Cursor) => assistant.complete(code, position),
      inspect: ({ code, position }: Cursor) => assistant.inspect(code, position)
    };
  }

  /** Send what the engine prints to the cell that caused it. */
  captureStreams(): void {
    new Output({
      publish: (type, content) => this.channel.output?.publish(type, content)
    }).captureStreams();
  }

  receive(line: string): void {
    const message = JSON.parse(line) as FromPython;
    if ('method' in message)
      void this.channel.serve(message, () => this.methods[message.method](message.params as never));
    else if ('answers' in message) this.channel.receive(message);
    else if ('cancel' in message) this.channel.cancel(message.cancel);
    else if ('release' in message) this.values.release(message.release);
    else if ('comm' in message) this.comms.receive(message.comm);
    else {
      this.applyState(message.surroundings);
      if (message.isAfterCell) this.comms.announce('variables');
    }
  }

  private applyState({ variables, cwd, environment }: ProcessState): void {
    if (variables) this.variables.update(variables);
    // Cached results depend on the working folder, so none is reused after a `%cd`.
    if (cwd) Object.assign(this.engine, { cwd });
    if (!environment) return;
    for (const name of Object.keys(process.env))
      if (!(name in environment)) delete process.env[name];
    Object.assign(process.env, environment);
  }
}
