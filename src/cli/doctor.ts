import fs from 'node:fs';
import path from 'node:path';
import { messageOf } from '../base/errors';
import { readConfig } from '../setup/config';
import { VERSION } from '../setup/package';
import { isSupportedLab, outputOf, placesIn, type InstallPaths } from './jupyter';

const REINSTALL = 'Run "liquer install".';

function fail(problem: string): never {
  throw new Error(problem);
}

/** The manifest of the copy that Jupyter would use. */
function installed(
  part: keyof InstallPaths,
  manifest: string
): { folder: string; version: string; argv: string[] } {
  const folders: string[] = JSON.parse(
    outputOf('jupyter', '--paths', '--json') ?? fail('Jupyter is not on the PATH.')
  ).data;
  const folder =
    folders
      .map(data => placesIn(data)[part])
      .find(place => fs.existsSync(path.join(place, manifest))) ??
    fail(`It is not installed. ${REINSTALL}`);
  return { ...JSON.parse(fs.readFileSync(path.join(folder, manifest), 'utf8')), folder };
}

/** Each check returns what it found, or throws an error that says how to mend it. */
const CHECKS: Readonly<Record<string, () => string | Promise<string>>> = {
  Node() {
    const [major, minor] = process.versions.node.split('.').map(Number);
    return major > 20 || (major === 20 && minor >= 19)
      ? process.version
      : fail(`${process.version} is too old. Install 20.19 or later.`);
  },
  DuckDB: async () =>
    String((await (await import('../dataframe/database')).execute('SELECT version()'))[0][0]),
  ZeroMQ: async () => (await import('zeromq')).version,
  Configuration: () => (readConfig(process.cwd()), 'no fault'),
  JupyterLab() {
    const version = outputOf('jupyter-lab', '--version');
    return isSupportedLab(version)
      ? version!
      : fail(
          `The PATH has ${version ?? 'none'}, and version 4 is needed. Activate its environment, or run "liquer lab".`
        );
  },
  Kernel() {
    const { folder, argv } = installed('kernel', 'kernel.json');
    const [program, ...leadingArguments] = argv.slice(0, argv.indexOf('kernel'));
    const version =
      outputOf(program, ...leadingArguments, '--version') ??
      fail(
        `${folder} starts ${[program, ...leadingArguments].join(' ')}, which does not run. ${REINSTALL}`
      );
    return version === VERSION
      ? folder
      : fail(`${folder} starts version ${version}, not ${VERSION}. ${REINSTALL}`);
  },
  Extension() {
    const { folder, version } = installed('extension', 'package.json');
    return version === VERSION
      ? folder
      : fail(`${folder} has version ${version}, not ${VERSION}. ${REINSTALL}`);
  }
};

export async function doctor(): Promise<void> {
  for (const [name, check] of Object.entries(CHECKS)) {
    try {
      console.log(`✓ ${name}: ${await check()}`);
    } catch (error) {
      console.log(`✗ ${name}: ${messageOf(error)}`);
      process.exitCode = 1;
    }
  }
}
