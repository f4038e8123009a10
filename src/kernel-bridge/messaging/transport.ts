import fs from 'node:fs';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { createSignals } from './interrupt';
import type { FromSockets, SocketSettings, ToSockets } from './socket-thread';
import type { Connection, Header, Incoming, MessageContent } from './wire';

/** The main thread's end of the kernel's sockets. */
export class Transport {
  readonly signals = createSignals();
  private readonly worker: Worker;

  constructor(connection: Connection, version: string) {
    const workerData: SocketSettings = { connection, signals: this.signals, version };
    this.worker = new Worker(path.join(__dirname, 'socket-thread.js'), { workerData });
    this.worker.on('error', error => {
      fs.writeSync(2, `The kernel's sockets failed: ${error.message}\n`);
      process.exit(1);
    });
  }

  listen(handlers: { request(message: Incoming): void; interrupt(): void }): void {
    this.worker.on('message', (event: FromSockets) => {
      if (event.kind === 'request') handlers.request(event.message);
      else if (event.kind === 'interrupt') handlers.interrupt();
      else process.exit(0);
    });
  }

  publish(type: string, content: MessageContent, parent?: Header, buffers?: Uint8Array[]): void {
    this.post({ channel: 'iopub', message: { type, content, parent, buffers } });
  }

  reply({ header, identities }: Incoming, content: MessageContent): void {
    const type = header.msg_type.replace(/_request$/, '_reply');
    this.post({ channel: 'shell', message: { type, content, parent: header, identities } });
  }

  close(): void {
    this.post({ channel: 'close' });
  }

  private post(order: ToSockets): void {
    this.worker.postMessage(order);
  }
}
