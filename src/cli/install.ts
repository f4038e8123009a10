import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { LiquerError } from '../base/errors';
import { PACKAGE_ROOT } from '../setup/package';
import { outputOf, placesIn, type InstallPaths } from './jupyter';
import { parseOptions } from './options';

export function install(words: string[]): void {
  const { kernel, extension } = targets(words);
  copyInto({ kernel, extension });
  console.log(`Installed the kernel in ${kernel}\nInstalled the extension in ${extension}`);
}

/** Installs the extension and the kernel's spec. `launcher` is how that spec starts `liquer`. */
export function copyInto(
  { kernel, extension }: InstallPaths,
  launcher = [process.execPath, path.join(PACKAGE_ROOT, 'bin', 'liquer.js')]
): void {
  const built = path.join(PACKAGE_ROOT, 'labextension');
  if (!fs.existsSync(path.join(built, 'package.json')))
    throw new LiquerError('The extension is not built. Run "npm run build" first.');
  fs.rmSync(extension, { recursive: true, force: true });
  fs.cpSync(built, extension, { recursive: true });

  const spec = {
    argv: [...launcher, 'kernel', '{connection_file}'],
    display_name: 'LiQuer (TypeScript)',
    language: 'typescript',
    interrupt_mode: 'message',
    metadata: { supported_encryption: ['curve'] }
  };
  fs.mkdirSync(kernel, { recursive: true });
  fs.writeFileSync(path.join(kernel, 'kernel.json'), `${JSON.stringify(spec, null, 2)}\n`);
  fs.copyFileSync(path.join(built, 'logo.svg'), path.join(kernel, 'logo-svg.svg'));
}

export function uninstall(words: string[]): void {
  for (const [what, folder] of Object.entries(targets(words))) {
    console.log(
      fs.existsSync(folder) ? `Removed the ${what} from ${folder}` : `No ${what} in ${folder}`
    );
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

function targets(words: string[]): InstallPaths {
  const { positional, given } = parseOptions(words, {
    '--user': 'switch',
    '--sys-prefix': 'switch',
    '--prefix': 'value'
  });
  if (positional.length > 0 || given.size > 1)
    throw new LiquerError('Give one of --user, --sys-prefix and --prefix DIR');
  const prefix = given.has('--sys-prefix') ? pythonPrefix() : given.get('--prefix')?.at(-1);
  const data = prefix === undefined ? userDataFolder() : path.resolve(prefix, 'share', 'jupyter');
  return placesIn(data);
}

function pythonPrefix(): string {
  const script = 'import sys; print(sys.prefix)';
  const prefix = outputOf('python3', '-c', script) ?? outputOf('python', '-c', script);
  if (!prefix)
    throw new LiquerError(
      '--sys-prefix needs Python on the PATH. Activate the environment, or use --prefix DIR.'
    );
  return prefix;
}

function userDataFolder(): string {
  const { JUPYTER_DATA_DIR, APPDATA, XDG_DATA_HOME } = process.env;
  const stated = JUPYTER_DATA_DIR ?? outputOf('jupyter', '--data-dir');
  if (stated) return stated;
  if (process.platform === 'darwin') return path.join(os.homedir(), 'Library', 'Jupyter');
  if (process.platform === 'win32' && APPDATA) return path.join(APPDATA, 'jupyter');
  return path.join(XDG_DATA_HOME ?? path.join(os.homedir(), '.local', 'share'), 'jupyter');
}
