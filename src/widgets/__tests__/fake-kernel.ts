import { Signal } from '@lumino/signaling';
import { KernelClient } from '../kernel-client';

/** Lets every promise that can settle do so. */
export const settled = () => new Promise(resolve => setImmediate(resolve));

/** A kernel's connection, whose replies a test gives in the order it chooses. */
export class FakeKernel {
  readonly iopubMessage = new Signal(this);
  readonly statusChanged = new Signal(this);
  readonly disposed = new Signal(this);
  readonly clientId = 'client';
  readonly sent = [];
  /** The requests that are neither answered nor cancelled. */
  waiting = [];
  readonly client = KernelClient.of(this);

  sendShellMessage({ header, content }) {
    this.sent.push({ type: header.msg_type, ...content });
    if (content.data.method) this.waiting.push(content.data);
    else this.waiting = this.waiting.filter(({ id }) => id !== content.data.id);
    return { done: Promise.resolve() };
  }

  emit(data, { type = 'comm_msg', comm = this.sent.at(-1).comm_id, buffers = [] } = {}) {
    this.iopubMessage.emit({
      header: { msg_type: type },
      content: { comm_id: comm, data },
      buffers
    });
  }

  /** Reply to the oldest waiting request of a method, and give its parameters. */
  async reply(method, reply) {
    await settled();
    const request = this.waiting.find(each => each.method === method);
    if (!request) throw new Error(`No request for ${method} is waiting`);
    this.waiting = this.waiting.filter(each => each !== request);
    this.emit({ id: request.id, ...reply });
    await settled();
    return request.params;
  }

  answer(method, result) {
    return this.reply(method, { result });
  }
}

export function hostOf(kernel: FakeKernel | null, folder = '') {
  const host = { client: kernel?.client ?? null, folder, connect: async () => host.client };
  return Object.assign(host, { changed: new Signal(host), movesBetweenKernels: true });
}
