// Runs a `!command` or `%npm` line.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { LiquerError } from '../../base/errors';
import { textOf } from '../../engine/commands/arguments';
import { currentScope, untilAborted } from '../../runtime/scope';

const IS_WINDOWS = process.platform === 'win32';
const NODE_FOLDER = path.dirname(process.execPath);
/**
 * How long to wait for output after the shell exits. A command ending in `&` keeps its pipes open.
 */
const OUTPUT_GRACE_MS = 200;

/** The npm that came with this Node, which need not be on the PATH. */
function npmCommand(): string[] {
  const script = ['../lib', '.']
    .map(folder => path.join(NODE_FOLDER, folder, 'node_modules', 'npm', 'bin', 'npm-cli.js'))
    .find(file => fs.existsSync(file));
  return script ? [process.execPath, script] : ['npm'];
}

/** The quote that is still open at the end of some shell text. */
function openQuote(text: string): string | undefined {
  return /['"]/.exec(text.replace(/\\.|'[^']*'|"(?:\\.|[^"\\])*"/g, ''))?.[0];
}

/**
 * The text for the shell. Each value is added to `env` and referred to by name, so that the shell
 * never reads it as a command.
 */
function commandOf(parts: readonly unknown[], env: NodeJS.ProcessEnv): string {
  let count = 0;
  const reference = (value: unknown, quote?: string): string => {
    const text = textOf(value);
    if (text === undefined)
      throw new LiquerError(
        `\${…} in a command takes text, a number, a boolean, a date or a list of them, not ${typeof value}`
      );
    const name = `LIQUER_VALUE_${count++}`;
    env[name] = text;
    const use = IS_WINDOWS ? `%${name}%` : `\${${name}}`;
    return quote === '"' ? use : `${quote ?? ''}"${use}"${quote ?? ''}`;
  };
  return parts.reduce<string>((command, part, index) => {
    if (index % 2 === 0) return command + String(part);
    const quote = openQuote(command);
    return (
      command +
      [part]
        .flat()
        .map(item => reference(item, quote))
        .join(' ')
    );
  }, '');
}

/** @param line Its text, from the `!` or `%npm`, and the values of its `${…}`, alternately. */
export async function runShellLine(line: readonly unknown[]): Promise<void> {
  const [first, ...rest] = line as [string, ...unknown[]];
  const isNpm = first.startsWith('%npm');
  const parts = isNpm ? ['', npmCommand(), first.slice('%npm'.length)] : [first.slice(1)];
  const key = Object.keys(process.env).find(name => name.toUpperCase() === 'PATH') ?? 'PATH';
  // Install scripts must build for this Node, and any other command should at least find one.
  const folders = isNpm ? [NODE_FOLDER, process.env[key]] : [process.env[key], NODE_FOLDER];
  const env = { ...process.env, [key]: folders.filter(Boolean).join(path.delimiter) };
  const child = spawn(commandOf([...parts, ...rest], env), {
    env,
    shell: IS_WINDOWS || !fs.existsSync('/bin/bash') || '/bin/bash',
    stdio: ['ignore', 'pipe', 'pipe'],
    // A group of its own, so that an interrupt reaches all that it starts.
    detached: !IS_WINDOWS
  });
  for (const name of ['stdout', 'stderr'] as const)
    child[name].setEncoding('utf8').on('data', text => process[name].write(text));
  const ended = new Promise<number | string | null>((resolve, reject) => {
    child.on('error', reject).on('close', (code, signal) => resolve(code ?? signal));
    child.on('exit', (code, signal) => {
      setTimeout(() => setImmediate(resolve, code ?? signal), OUTPUT_GRACE_MS).unref();
    });
  });
  const status = await untilAborted(ended, currentScope().signal).catch(error => {
    if (IS_WINDOWS) child.kill();
    else if (child.pid && child.exitCode === null) process.kill(-child.pid);
    throw error;
  });
  if (status === 0) return;
  if (isNpm) throw new LiquerError(`npm ended with status ${status}`);
  console.error(`The command ended with status ${status}`);
}
