// messaging/ speaks Jupyter's messaging protocol, and `Transport` is the main thread's way in.
// socket-thread.ts holds the ZeroMQ sockets in a worker, wire.ts signs and checks messages,
// interrupt.ts is the memory that the threads share, and descriptors.ts captures child processes'
// output. On top of those, output.ts sends cells' outputs and comms.ts serves the browser.
import path from 'node:path';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { pipeReader, redirectDescriptors, writeLog } from './descriptors';
import {
  createSignals,
  INPUT_EVENTS,
  INTERRUPT_PENDING,
  Interrupted,
  PIPED_WRITES
} from './interrupt';
import type { FromSockets, SocketSettings, ToSockets } from './socket-thread';
import type { Connection, Header, Incoming, MessageContent } from './wire';

/** The real `process.exit`, saved before the kernel replaces it for cells. */
const exit = process.exit.bind(process);
/** The pipes are read at most this often. No child process starts and ends in less time. */
const PIPES_EVERY_MS = 0.5;

/** The main thread's end of the kernel's sockets. */
export class Transport {
  readonly signals = createSignals();
  private readonly descriptors = redirectDescriptors();
  private readonly answers = new MessageChannel();
  private readonly worker: Worker;
  private readonly readPipes = pipeReader(this.descriptors, (name, text) => {
    Atomics.add(this.signals, PIPED_WRITES, 1);
    this.worker.postMessage({ channel: 'piped', name, text } satisfies ToSockets);
  });
  private pipesReadAt = 0;
  private exitCode = 0;

  constructor(connection: Connection, version: string) {
    const { signals, descriptors } = this;
    const answers = this.answers.port2;
    const workerData: SocketSettings = { connection, signals, version, descriptors, answers };
    this.worker = new Worker(path.join(__dirname, 'socket-thread.js'), {
      workerData,
      transferList: [answers]
    });
    this.worker.on('error', error => {
      writeLog(descriptors, `The kernel's sockets failed: ${error.message}`);
      exit(1);
    });
  }

  /** Grows whenever something that bypassed `process.stdout` has been shown. */
  get pipedWrites(): number {
    return Atomics.load(this.signals, PIPED_WRITES);
  }

  listen(handlers: { request(message: Incoming): void; interrupt(): void }): void {
    this.worker.on('message', (event: FromSockets) => {
      if (event.kind === 'request') handlers.request(event.message);
      else if (event.kind === 'interrupt') handlers.interrupt();
      else exit(this.exitCode);
    });
  }

  publish(type: string, content: MessageContent, parent?: Header, buffers?: Uint8Array[]): void {
    this.post({ channel: 'iopub', message: { type, content, parent, buffers } });
  }

  reply({ header, identities, channel }: Incoming, content: MessageContent): void {
    const type = header.msg_type.replace(/_request$/, '_reply');
    this.post({
      channel: channel ?? 'shell',
      message: { type, content, parent: header, identities }
    });
  }

  /** Ask the client that sent `request` for a line. Nothing else runs here until it answers. */
  ask({ header, identities }: Incoming, prompt: string, password: boolean): string {
    const { port1 } = this.answers;
    // An answer may have come after its question was interrupted.
    while (receiveMessageOnPort(port1));
    const content = { prompt, password };
    this.post({
      channel: 'stdin',
      message: { type: 'input_request', content, parent: header, identities }
    });
    for (;;) {
      const events = Atomics.load(this.signals, INPUT_EVENTS);
      if (Atomics.load(this.signals, INTERRUPT_PENDING)) throw new Interrupted();
      const answer = receiveMessageOnPort(port1);
      if (answer) return answer.message;
      Atomics.wait(this.signals, INPUT_EVENTS, events);
    }
  }

  /** Ends the kernel, with the reason in Jupyter's log. Standard error is redirected by now. */
  fail(reason: string): void {
    writeLog(this.descriptors, reason);
    this.exitCode = 1;
    this.listen({ request() {}, interrupt() {} });
    this.close();
  }

  close(): void {
    this.post({ channel: 'close' });
  }

  /** Posts to the socket thread, after anything that child processes have written so far. */
  private post(item: ToSockets): void {
    const now = performance.now();
    const isOutput = 'message' in item && !/^(status|execute_input)$/.test(item.message.type);
    if (item.channel === 'shell' || (isOutput && now - this.pipesReadAt >= PIPES_EVERY_MS)) {
      this.pipesReadAt = now;
      this.readPipes();
    }
    this.worker.postMessage(item);
  }
}
