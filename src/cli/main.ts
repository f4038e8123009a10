// cli/ is the `liquer` command. This file picks the subcommand, and each has a file that is loaded
// only when it runs. options.ts parses flags, for the subcommands and for the magics of magics.ts.
import { LiquerError, messageOf } from '../base/errors';
import { didYouMean } from '../base/suggest';
import { VERSION } from '../setup/package';

const USAGE = `Usage:
  liquer lab [JUPYTERLAB OPTION…]
      Open JupyterLab with the kernel and the extension.
  liquer examples [FOLDER]
      Copy the tours and sample files to FOLDER. Default: examples.
  liquer eval QUERY [-o FILE] [--commands FILE] [--store DIR]
      Print a query's result, or write it to FILE in the format of its extension.
  liquer sql STATEMENT [VALUE…] [-o FILE] [--commands FILE]
      Print an SQL query's rows as CSV. The values are bound to its parameters.
  liquer run FILE
      Run a notebook, or the script that nbconvert made of one, and print what its cells show.
  liquer serve [--port N] [--token T] [--commands FILE] [--store DIR] [--read-only]
               [--host ADDRESS] [--hostname NAME] [--prefix PATH] [--root DIR]
               [--private-host HOST] [--timeout SECONDS] [--max-body BYTES] [--allow-registration]
      Serve queries and the store over HTTP.
  liquer conditions SUBCOMMAND …
      Print, commit and verify conditions data. "liquer conditions help" says more.
  liquer install [--user | --sys-prefix | --prefix DIR]
      Add the kernel and the JupyterLab extension to Jupyter. Default: --user.
  liquer uninstall [--user | --sys-prefix | --prefix DIR]
      Remove them again.
  liquer doctor
      Say what is wrong with the set-up, if anything.
  liquer --version
`;

const SUBCOMMANDS: Readonly<Record<string, (words: string[]) => Promise<void>>> = {
  eval: async words => (await import('./eval')).evalCommand(words),
  sql: async words => (await import('./sql')).sqlCommand(words),
  run: async words => (await import('./run')).runCommand(words),
  conditions: async words => (await import('./conditions')).conditionsCommand(words),
  lab: async words => (await import('./lab')).lab(words),
  examples: async words => (await import('./examples')).examplesCommand(words),
  doctor: async () => (await import('./doctor')).doctor(),
  serve: async words => (await import('./serve')).serveCommand(words),
  install: async words => (await import('./install')).install(words),
  uninstall: async words => (await import('./install')).uninstall(words),
  // Jupyter runs this one.
  kernel: async words => (await import('./kernel')).kernel(words),
  // The Python package runs this one.
  relay: async words => (await import('./relay')).relayCommand(words)
};

export async function main([name, ...words]: string[]): Promise<void> {
  try {
    if (name === '--version') return console.log(VERSION);
    // It has its own help.
    if (name === 'conditions') return await SUBCOMMANDS.conditions(words);
    if (
      !name ||
      name === 'help' ||
      [name, ...words].some(word => word === '--help' || word === '-h')
    ) {
      return void process.stdout.write(USAGE);
    }
    if (!Object.hasOwn(SUBCOMMANDS, name)) {
      throw new LiquerError(
        `Unknown subcommand "${name}".${didYouMean(name, Object.keys(SUBCOMMANDS))}\n\n${USAGE}`
      );
    }
    await SUBCOMMANDS[name](words);
  } catch (error) {
    console.error(`Error: ${messageOf(error).replace(/\n\s+at .*/g, '')}`);
    process.exitCode = 1;
  }
}
