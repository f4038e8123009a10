import { KernelMessage, type Kernel } from '@jupyterlab/services';
import { UUID } from '@lumino/coreutils';
import { Signal } from '@lumino/signaling';
import { COMM_TARGET } from '../protocol/comm';
import type {
  Failure,
  KernelEvent,
  Method,
  Methods,
  ProgressInfo,
  Reply,
  Request
} from '../protocol/comm';
import type { FirstRows } from '../base/first-rows';

/** A request that failed in the kernel, or was lost with it. Decide by `failure.code`. */
export class KernelFailure extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

interface RequestOptions {
  signal?: AbortSignal;
  onProgress?: (progress: ProgressInfo) => void;
  onChunk?: (bytes: ArrayBuffer | ArrayBufferView) => void;
}

interface PendingRequest extends RequestOptions {
  resolve(result: never): void;
  reject(error: unknown): void;
}

const clients = new WeakMap<Kernel.IKernelConnection, KernelClient>();

/**
 * Sends the requests of `protocol/comm.ts` to a kernel. It uses raw comm messages, which any
 * connection may send, even one that does not handle comms.
 */
export class KernelClient {
  readonly events = new Signal<this, KernelEvent>(this);
  /** Emitted when the kernel has lost its state. */
  readonly reset = new Signal<this, void>(this);
  /** Emitted with each update of a cell's output that waits for a file. */
  readonly loading = new Signal<this, { id: string; firstRows: FirstRows }>(this);
  private readonly pending = new Map<number, PendingRequest>();
  private commId?: string;
  private lastId = 0;
  private subshell?: Promise<void>;
  private subshellId?: string;

  static of(kernel: Kernel.IKernelConnection): KernelClient {
    if (!clients.has(kernel)) clients.set(kernel, new KernelClient(kernel));
    return clients.get(kernel)!;
  }

  private constructor(readonly kernel: Kernel.IKernelConnection) {
    kernel.iopubMessage.connect((_, message) => this.receive(message));
    kernel.statusChanged.connect((_, status) => {
      if (!['restarting', 'autorestarting', 'dead'].includes(status)) return;
      this.subshell = this.subshellId = undefined;
      this.rejectPending(status === 'dead' ? 'The kernel died.' : 'The kernel restarted.');
    });
    kernel.disposed.connect(() => this.rejectPending('The kernel was shut down.'));
  }

  /** Calls a method. Aborting the signal cancels it in the kernel, and rejects the promise. */
  async request<M extends Method>(
    method: M,
    params: Methods[M][0],
    options: RequestOptions = {}
  ): Promise<Methods[M][1]> {
    const { signal } = options;
    await this.untilRestarted();
    if (this.kernel.supportsSubshells) await (this.subshell ??= this.openSubshell());
    signal?.throwIfAborted();
    const id = ++this.lastId;
    return new Promise((resolve, reject) => {
      const cancel = (): void => {
        if (this.pending.delete(id)) this.send({ id, cancel: true });
        reject(signal!.reason);
      };
      signal?.addEventListener('abort', cancel, { once: true });
      this.send({ id, method, params });
      this.pending.set(id, { ...options, resolve, reject });
    });
  }

  /** Waits out a restart, during which a message would go to the kernel that is shutting down. */
  private async untilRestarted(): Promise<void> {
    while (
      !this.kernel.isDisposed &&
      ['restarting', 'autorestarting'].includes(this.kernel.status)
    ) {
      await new Promise(resolve => setTimeout(resolve, 100));
    }
  }

  /** Without a subshell, ipykernel would hold our requests until the running cell has ended. */
  private async openSubshell(): Promise<void> {
    const reply = await this.kernel.requestCreateSubshell({}).done.catch(() => undefined);
    this.subshellId = reply?.content.subshell_id;
  }

  private send(data: Request): void {
    if (!this.commId)
      this.post('comm_open', {
        comm_id: (this.commId = UUID.uuid4()),
        target_name: COMM_TARGET,
        data: {}
      });
    this.post('comm_msg', { comm_id: this.commId, data });
  }

  private post(msgType: 'comm_open' | 'comm_msg', content: object): void {
    const { clientId: session, username } = this.kernel;
    const options = {
      msgType,
      channel: 'shell',
      session,
      username,
      subshellId: this.subshellId,
      content
    } as KernelMessage.IOptions<KernelMessage.ICommMsgMsg<'shell'>>;
    this.kernel
      .sendShellMessage(KernelMessage.createMessage(options), false, true)
      .done.catch(() => undefined);
  }

  private receive(message: KernelMessage.IIOPubMessage): void {
    const { transient } = message.content as {
      transient?: { display_id: string; firstRows?: FirstRows };
    };
    if (transient?.firstRows)
      this.loading.emit({ id: transient.display_id, firstRows: transient.firstRows });
    const { comm_id: commId, data } = message.content as { comm_id?: string; data: Reply };
    if (!commId || commId !== this.commId) return;
    if (message.header.msg_type === 'comm_close')
      return this.rejectPending('The kernel restarted.');
    if ('event' in data) return this.events.emit(data.event);
    const pending = this.pending.get(data.id);
    if ('progress' in data) return pending?.onProgress?.(data.progress);
    if ('chunk' in data) return pending?.onChunk?.(message.buffers![0]);
    this.pending.delete(data.id);
    if ('error' in data) pending?.reject(new KernelFailure(data.error));
    else pending?.resolve(data.result as never);
  }

  private rejectPending(message: string): void {
    this.commId = undefined;
    const lost = [...this.pending.values()];
    this.pending.clear();
    lost.forEach(pending => pending.reject(new KernelFailure({ message })));
    this.reset.emit();
  }
}

/** Lets only the latest of a series of requests finish. */
export class LatestRequest {
  private controller = new AbortController();

  /** Cancel the previous request, and give the signal for the next. */
  next(): AbortSignal {
    this.controller.abort();
    return (this.controller = new AbortController()).signal;
  }
}
