// Runs in a worker, so that output, heartbeats and interrupts go on while a cell blocks the main thread.
import {
  parentPort,
  receiveMessageOnPort,
  workerData,
  type MessagePort
} from 'node:worker_threads';
import * as zmq from 'zeromq';
import { hasLostOwner, hasLostParent } from '../../runtime/processes';
import { pipeReader, writeLog, type Descriptors } from './descriptors';
import { kernelInfo } from './info';
import { BREAKABLE_RUN, INPUT_EVENTS, INTERRUPT_PENDING, PIPED_WRITES } from './interrupt';
import { Wire, type Connection, type Header, type Incoming, type Outgoing } from './wire';

export interface SocketSettings {
  connection: Connection;
  signals: Int32Array;
  version: string;
  descriptors: Descriptors;
  /** Carries answers to a prompt. The main thread is blocked then, and reads it synchronously. */
  answers: MessagePort;
}

type Channel = 'shell' | 'control' | 'stdin' | 'iopub';

export type FromSockets = { kind: 'request'; message: Incoming } | { kind: 'interrupt' | 'closed' };
export type ToSockets =
  | { channel: Channel; message: Outgoing }
  | { channel: 'piped'; name: string; text: string }
  | { channel: 'close' };

const STREAM_DELAY_MS = 50;
const PIPES_EVERY_MS = 50;
const STREAM_CHUNK = 256 << 10;
/** The wait before SIGINT is sent. The cell's own loops check for interrupts, and stop sooner. */
const BREAK_AFTER_MS = 200;
const EXIT_WITHIN_MS = 3000;
const PARENT_CHECK_MS = 1000;
const Z85_KEY = /^[\da-z.\-:+=^!/*?&<>()[\]{}@%$#]{40}$/i;

const { connection, signals, version, descriptors, answers } = workerData as SocketSettings;
const wire = new Wire(connection);
const postToMain = (message: FromSockets): void => parentPort!.postMessage(message);

/** Makes a socket a CurveZMQ server, if the connection has keys. It never falls back to plain text. */
function encryption(): { curveServer?: true; curvePublicKey?: string; curveSecretKey?: string } {
  const { curve_publickey: curvePublicKey, curve_secretkey: curveSecretKey } = connection;
  if (!curvePublicKey && !curveSecretKey) return {};
  if (![curvePublicKey, curveSecretKey].every(key => Z85_KEY.test(key ?? '')))
    throw new Error('curve_publickey and curve_secretkey must each be 40 characters of Z85');
  if (!zmq.capability.curve)
    throw new Error('Jupyter asks for encryption, and this build of zeromq has no CurveZMQ');
  return { curveServer: true, curvePublicKey, curveSecretKey };
}

// No high-water mark: at the mark, a publisher would drop messages.
const options = { linger: 1000, sendHighWaterMark: 0, ...encryption() };
const sockets = {
  shell: new zmq.Router(options),
  control: new zmq.Router(options),
  stdin: new zmq.Router(options),
  iopub: new zmq.Publisher(options),
  hb: new zmq.Reply(options)
};

/** ZeroMQ allows one send at a time on a socket, so sends are chained. */
let sending: Promise<unknown> = Promise.resolve();

function send(channel: Channel, message: Outgoing): void {
  const identities = channel === 'iopub' ? [Buffer.from(message.type)] : message.identities;
  sending = sending
    .then(() => sockets[channel].send(wire.encode({ ...message, identities })))
    .catch(logError);
}

function logError(error: unknown): void {
  writeLog(descriptors, String(error));
}

/** Text written to a stream and not yet sent. Many small writes become one message. */
let buffered: Outgoing | undefined;
let flushTimer: NodeJS.Timeout | undefined;

function flush(): void {
  clearTimeout(flushTimer);
  if (buffered) send('iopub', buffered);
  buffered = undefined;
}

/** The latest cell that is not silent. Piped text goes there, since its writer is unknown. */
let latestCell: Header | undefined;

function forward(channel: Channel, message: Outgoing): void {
  if (message.type === 'execute_input') latestCell = message.parent;
  const continues =
    buffered?.content.name === message.content.name &&
    buffered?.parent?.msg_id === message.parent?.msg_id;
  if (message.type === 'stream' && buffered && continues) {
    if ((buffered.content.text += message.content.text).length > STREAM_CHUNK) flush();
    return;
  }
  flush();
  if (message.type !== 'stream') return send(channel, message);
  buffered = message;
  flushTimer = setTimeout(flush, STREAM_DELAY_MS);
}

function handleFromMain(item: ToSockets): void {
  if (item.channel === 'close') void close();
  else if (isClosing) return;
  else if (item.channel !== 'piped') forward(item.channel, item.message);
  else {
    const { name, text } = item;
    forward('iopub', { type: 'stream', content: { name, text }, parent: latestCell });
  }
}

/**
 * Polls the pipes. The main thread reads them too, but cannot while it is blocked waiting for a
 * child process, which would itself block once the pipe was full.
 */
function watchPipes(): void {
  let isFlowing = false;
  const read = pipeReader(descriptors, (name, text) => {
    isFlowing = true;
    Atomics.add(signals, PIPED_WRITES, 1);
    handleFromMain({ channel: 'piped', name, text });
  });
  const poll = (): void => {
    // First forward what the main thread has already posted, to keep the output in order.
    for (let next; (next = receiveMessageOnPort(parentPort!));) handleFromMain(next.message);
    isFlowing = false;
    read();
    setTimeout(poll, isFlowing ? 1 : PIPES_EVERY_MS);
  };
  if (descriptors.pipes) poll();
}

function wakePrompt(): void {
  Atomics.add(signals, INPUT_EVENTS, 1);
  Atomics.notify(signals, INPUT_EVENTS);
}

function interrupt(): void {
  Atomics.store(signals, INTERRUPT_PENDING, 1);
  wakePrompt();
  postToMain({ kind: 'interrupt' });
  const run = Atomics.load(signals, BREAKABLE_RUN);
  // On Windows, sending any signal ends the process.
  if (run === 0 || process.platform === 'win32') return;
  setTimeout(
    () => Atomics.load(signals, BREAKABLE_RUN) === run && process.kill(process.pid, 'SIGINT'),
    BREAK_AFTER_MS
  );
}

let isClosing = false;

async function close(): Promise<void> {
  if (isClosing) return;
  isClosing = true;
  interrupt();
  flush();
  await sending;
  Object.values(sockets).forEach(socket => socket.close());
  postToMain({ kind: 'closed' });
  setTimeout(() => process.kill(process.pid, 'SIGKILL'), EXIT_WITHIN_MS);
}

/** Answers the requests that must work while a cell blocks. Returns whether this was one. */
function answerHere(
  channel: 'shell' | 'control',
  { header, identities, content }: Incoming
): boolean {
  const type = header.msg_type;
  const replies: Record<string, object> = {
    shutdown_request: { status: 'ok', restart: Boolean(content.restart) },
    ...(channel === 'control' && {
      interrupt_request: { status: 'ok' },
      kernel_info_request: kernelInfo(version),
      debug_request: {
        type: 'response',
        seq: 0,
        request_seq: content.seq,
        command: content.command,
        success: false,
        message: 'This kernel has no debugger'
      }
    })
  };
  if (!Object.hasOwn(replies, type)) return false;
  send('iopub', { type: 'status', parent: header, content: { execution_state: 'busy' } });
  send(channel, {
    type: type.replace('_request', '_reply'),
    parent: header,
    identities,
    content: replies[type]
  });
  send('iopub', { type: 'status', parent: header, content: { execution_state: 'idle' } });
  if (type === 'interrupt_request') interrupt();
  if (type === 'shutdown_request') void close();
  return true;
}

async function listen(channel: 'shell' | 'control' | 'stdin'): Promise<void> {
  for await (const frames of sockets[channel]) {
    try {
      const message = wire.decode(frames);
      if (channel === 'stdin') {
        answers.postMessage(String(message.content.value ?? ''));
        wakePrompt();
      } else if (!answerHere(channel, message)) {
        postToMain({ kind: 'request', message: { ...message, channel } });
      }
    } catch (error) {
      logError(`Ignored a message: ${(error as Error).message}`);
    }
  }
}

async function echoHeartbeats(): Promise<void> {
  for await (const frames of sockets.hb) await sockets.hb.send(frames);
}

/** Leave when Jupyter is gone, rather than stay as an orphan. */
function watchParent(): void {
  if (!process.env.JPY_PARENT_PID) return;
  // On Windows the variable holds a handle, which Node cannot wait for.
  const jupyter = process.platform === 'win32' ? process.ppid : Number(process.env.JPY_PARENT_PID);
  // An id that means nothing here is that of a Jupyter that has died already, or of one outside our
  // container or host. Only the second connects, which it does as soon as it has started us.
  let isElsewhere = false;
  if (hasLostOwner(jupyter))
    for (const socket of [sockets.control, sockets.shell])
      socket.events.on('accept', () => (isElsewhere = true));
  const isGone = (): boolean => hasLostParent() || (!isElsewhere && hasLostOwner(jupyter));
  setInterval(() => isGone() && void close(), PARENT_CHECK_MS);
}

async function start(): Promise<void> {
  const { transport, ip } = connection;
  watchParent();
  for (const [name, socket] of Object.entries(sockets)) {
    const port = connection[`${name}_port` as keyof Connection];
    await socket.bind(`${transport}://${ip}${transport === 'tcp' ? ':' : '-'}${port}`);
  }
  parentPort!.on('message', handleFromMain);
  send('iopub', { type: 'status', content: { execution_state: 'starting' } });
  watchPipes();
  await Promise.all([listen('shell'), listen('control'), listen('stdin'), echoHeartbeats()]);
}

void start();
