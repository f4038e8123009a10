// Serves the browser's requests over Jupyter comms. protocol/comm.ts defines the messages.
import { currentScope, withScope } from '../../runtime/scope';
import type { Progress } from '../../runtime/progress';
import {
  COMM_TARGET,
  type Failure,
  type KernelEvent,
  type Method,
  type Methods,
  type Reply,
  type Request
} from '../../protocol/comm';
import { findingOf, messageOf, QueryError } from '../../base/errors';
import { scheduleFirstRows } from './output';
import type { Transport } from './transport';
import type { Header, Incoming } from './wire';

export type Handlers = {
  [M in Method]: (
    params: Methods[M][0],
    sendChunk: (bytes: Uint8Array) => void
  ) => Methods[M][1] | Promise<Methods[M][1]>;
};

const PROGRESS_EVERY_MS = 100;

/** An error as the browser gets it, with its finding. Throws instead if the work was cancelled. */
export function failureOf(error: unknown): Failure {
  currentScope().signal?.throwIfAborted();
  return error instanceof QueryError
    ? { ...error.finding, message: error.reason, position: error.position }
    : { ...findingOf(error), message: messageOf(error) };
}

/** The browser's channels to this kernel, each with its requests in flight. */
export class Comms {
  private readonly open = new Map<string, Map<number, AbortController>>();
  private readonly pendingEvents = new Set<KernelEvent>();

  constructor(
    private readonly transport: Pick<Transport, 'publish'>,
    private readonly handlers: Handlers
  ) {}

  list(target?: string): Record<string, { target_name: string }> {
    const ids = target && target !== COMM_TARGET ? [] : [...this.open.keys()];
    return Object.fromEntries(ids.map(id => [id, { target_name: COMM_TARGET }]));
  }

  /** Tell every browser, once for a burst of changes. */
  announce(event: KernelEvent): void {
    if (this.pendingEvents.has(event)) return;
    this.pendingEvents.add(event);
    setImmediate(() => {
      this.pendingEvents.delete(event);
      for (const comm_id of this.open.keys())
        this.transport.publish('comm_msg', { comm_id, data: { event } });
    });
  }

  receive({ header, content }: Pick<Incoming, 'header' | 'content'>): void {
    const { comm_id } = content;
    const requests = this.open.get(comm_id);
    if (header.msg_type === 'comm_open' && content.target_name === COMM_TARGET) {
      this.open.set(comm_id, new Map());
    } else if (header.msg_type === 'comm_close') {
      requests?.forEach(controller => controller.abort());
      this.open.delete(comm_id);
    } else if (header.msg_type === 'comm_msg' && requests) {
      const request = (content.data ?? {}) as Request;
      if ('cancel' in request) requests.get(request.id)?.abort();
      else void this.serve(comm_id, request, requests, header);
    } else if (header.msg_type.startsWith('comm_')) {
      this.transport.publish('comm_close', { comm_id, data: {} }, header);
    }
  }

  private async serve(
    comm_id: string,
    { id, method, params }: Extract<Request, { method: Method }>,
    requests: Map<number, AbortController>,
    parent: Header
  ): Promise<void> {
    const send = (data: Reply, buffers?: Uint8Array[]): void =>
      this.transport.publish('comm_msg', { comm_id, data }, parent, buffers);
    const controller = new AbortController();
    const started = Date.now();
    let reported = started;
    let latest: Progress = {};
    let hasRows = false;
    const report = (firstRows?: Progress['firstRows']): void => {
      reported = Date.now();
      if (requests.has(id)) send({ id, progress: { ...latest, firstRows } });
    };
    const onProgress = ({ firstRows, ...progress }: Progress): void => {
      if (!firstRows) {
        latest = { action: latest.action, ...progress };
        if (Date.now() - reported >= PROGRESS_EVERY_MS) report();
      } else if (!hasRows) {
        hasRows = true;
        scheduleFirstRows(started, latest, () => report(firstRows));
      }
    };
    requests.set(id, controller);
    try {
      if (!Object.hasOwn(this.handlers, method))
        throw new Error(`This kernel has no method "${method}". Is it older than the extension?`);
      const handle = (): unknown =>
        this.handlers[method](params as never, bytes =>
          send({ id, chunk: true }, [Uint8Array.from(bytes)])
        );
      send({ id, result: await withScope({ signal: controller.signal, onProgress }, handle) });
    } catch (error) {
      if (!controller.signal.aborted) send({ id, error: failureOf(error) });
    } finally {
      requests.delete(id);
    }
  }
}
