// Captures file descriptors 1 and 2. Child processes and native code write to them directly, so
// replacing `process.stdout.write` does not catch their output.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { StringDecoder } from 'node:string_decoder';

export interface Descriptors {
  /** Where what was written can be read. Absent on Windows. */
  readonly pipes?: { readonly stdout: number; readonly stderr: number };
  /** Jupyter's own log. */
  readonly log: number;
}

const { O_RDONLY, O_NONBLOCK } = fs.constants;

/**
 * Replaces descriptors 1 and 2 with named pipes. Node has no `dup2`, so each is closed, and the next
 * file opened takes its number. This must therefore run before any other thread opens files.
 */
export function redirectDescriptors(): Descriptors {
  if (process.platform === 'win32') return { log: 2 };
  let folder: string | undefined;
  try {
    folder = fs.mkdtempSync(path.join(os.tmpdir(), 'liquer-'));
    const files = ['out', 'err'].map(name => path.join(folder!, name));
    spawnSync('mkfifo', files, { stdio: 'ignore' });
    const [stdout, stderr] = files.map(file => fs.openSync(file, O_RDONLY | O_NONBLOCK));
    const log = reopenStderr();
    // Node creates these streams on first use. If that came after the swap, it would make the pipes
    // non-blocking, and a large write would fail.
    void [process.stdout, process.stderr];
    files.forEach((file, index) => {
      fs.closeSync(index + 1);
      fs.openSync(file, 'w');
    });
    return { pipes: { stdout, stderr }, log };
  } catch {
    return { log: 2 };
  } finally {
    if (folder) fs.rmSync(folder, { recursive: true });
  }
}

function reopenStderr(): number {
  try {
    return fs.openSync('/dev/fd/2', fs.constants.O_WRONLY | fs.constants.O_APPEND | O_NONBLOCK);
  } catch {
    // A socket cannot be opened again.
    return 2;
  }
}

export function writeLog({ log }: Descriptors, text: string): void {
  try {
    fs.writeSync(log, `[liquer] ${text}\n`);
  } catch {
    // Nobody is reading it.
  }
}

/** For each pipe and call, so that a child that never stops writing cannot hold up the thread. */
const MAX_READS = 64;

/** Gives a function that passes on whatever waits in the pipes, and never waits itself. */
export function pipeReader(
  { pipes }: Descriptors,
  emit: (name: string, text: string) => void
): () => void {
  const buffer = Buffer.allocUnsafe(1 << 16);
  const streams = Object.entries(pipes ?? {}).map(([name, pipe]) => ({
    name,
    pipe,
    decoder: new StringDecoder()
  }));
  const read = (pipe: number): number => {
    // Reading an empty pipe throws EAGAIN, and most of that cost is the stack trace.
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = 0;
    try {
      return fs.readSync(pipe, buffer);
    } catch {
      return 0;
    } finally {
      Error.stackTraceLimit = limit;
    }
  };
  return () => {
    for (const { name, pipe, decoder } of streams) {
      for (let reads = 0, size; reads < MAX_READS && (size = read(pipe)) > 0; reads++)
        emit(name, decoder.write(buffer.subarray(0, size)));
    }
  };
}
