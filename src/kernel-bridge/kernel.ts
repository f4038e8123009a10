import { setTimeout as sleep } from 'node:timers/promises';
import type { Engine } from '../engine/engine';
import { untilAborted, withScope } from '../runtime/scope';
import { messageOf } from '../base/errors';
import { Assistant } from './completion/assistant';
import { Comms } from './messaging/comms';
import { kernelInfo } from './messaging/info';
import { INTERRUPT_PENDING, Interrupted } from './messaging/interrupt';
import { methodsOf } from './explorer/methods';
import type { ShellMagics } from './cells/magic-steps';
import { Notebook } from './cells/notebook';
import { Output } from './messaging/output';
import type { Transport } from './messaging/transport';
import type { Incoming, MessageContent } from './messaging/wire';

/** Long enough for the rest of a "Run All" to arrive, so that it is aborted with the failed cell. */
const ABORT_WINDOW_MS = 60;
const HISTORY_KEPT = 1000;

/** Answers Jupyter's requests. Cells run one at a time; everything else is answered beside them. */
export class Kernel {
  private readonly output: Output;
  private readonly notebook: Notebook;
  private readonly assistant: Assistant;
  private readonly comms: Comms;
  private readonly queue: Incoming[] = [];
  private readonly history: [session: number, count: number, code: string][] = [];
  private running?: { request: Incoming; controller: AbortController };
  private count = 0;
  private warning?: string;

  /** @param library What cells see as `lq`. */
  constructor(
    private readonly transport: Transport,
    engine: Engine,
    library: object,
    shellMagics: ShellMagics,
    private readonly version: string
  ) {
    this.output = new Output(transport);
    this.notebook = new Notebook(engine, library, shellMagics, this.output, transport.signals);
    this.assistant = new Assistant(this.notebook);
    this.comms = new Comms(transport, methodsOf(this.notebook));
    engine.registry.onChange(() => this.comms.announce('commands'));
  }

  /** @param warning Shown by the first cell. */
  start(warning?: string): void {
    this.warning = warning;
    this.output.captureStreams();
    const report = (error: unknown): void => {
      if (!(error instanceof Interrupted))
        console.error(`Uncaught ${this.notebook.describe(error).traceback.join('\n')}`);
    };
    process.on('uncaughtException', report).on('unhandledRejection', report);
    process.on('SIGINT', () => this.interrupt()).on('SIGTERM', () => this.transport.close());
    this.transport.listen({
      request: message => void this.receive(message),
      interrupt: () => this.interrupt()
    });
  }

  private interrupt(): void {
    this.running?.controller.abort(new Interrupted());
    Atomics.store(this.transport.signals, INTERRUPT_PENDING, 0);
  }

  private status(state: 'busy' | 'idle', request: Incoming): void {
    this.transport.publish('status', { execution_state: state }, request.header);
  }

  private async receive(request: Incoming): Promise<void> {
    const type = request.header.msg_type;
    if (type === 'execute_request') {
      this.queue.push(request);
      return this.running ? undefined : this.drain();
    }
    this.status('busy', request);
    if (type.endsWith('_request')) {
      const failed = (error: unknown): MessageContent => ({
        status: 'error',
        ename: 'Error',
        evalue: messageOf(error),
        traceback: []
      });
      this.transport.reply(request, await this.answer(request).catch(failed));
    } else {
      this.comms.receive(request);
    }
    this.status('idle', request);
    if (this.running) this.status('busy', this.running.request);
  }

  private async answer({ header, content }: Incoming): Promise<MessageContent> {
    switch (header.msg_type) {
      case 'kernel_info_request':
        // Types load in the background from here on, after the reply that makes the kernel ready.
        setImmediate(() => this.notebook.typescript.warmUp());
        return kernelInfo(this.version);
      case 'complete_request':
        return this.assistant.complete(content.code, content.cursor_pos);
      case 'inspect_request':
        return this.assistant.inspect(content.code, content.cursor_pos);
      case 'is_complete_request':
        return this.assistant.isComplete(content.code);
      case 'comm_info_request':
        return { status: 'ok', comms: this.comms.list(content.target_name) };
      case 'history_request':
        return {
          status: 'ok',
          history: this.history
            .slice(-(content.n ?? HISTORY_KEPT))
            .map(([session, count, code]) => [session, count, content.output ? [code, null] : code])
        };
      default:
        throw new Error(`This kernel does not answer ${header.msg_type}`);
    }
  }

  private async drain(): Promise<void> {
    for (let request; (request = this.queue.shift());) {
      const controller = new AbortController();
      this.running = { request, controller };
      this.status('busy', request);
      const reply = await this.execute(request, controller);
      const stops =
        reply.status === 'error' &&
        request.content.stop_on_error !== false &&
        !request.content.silent;
      if (stops) await sleep(ABORT_WINDOW_MS);
      this.running = undefined;
      this.finish(request, reply);
      for (const aborted of stops ? this.queue.splice(0) : []) {
        this.status('busy', aborted);
        this.finish(aborted, { status: 'aborted', execution_count: null });
      }
      this.comms.announce('variables');
    }
  }

  private finish(request: Incoming, reply: MessageContent): void {
    this.transport.reply(request, { execution_count: this.count, ...reply });
    this.status('idle', request);
  }

  private async execute(
    { header, content }: Incoming,
    controller: AbortController
  ): Promise<MessageContent> {
    const { signal } = controller;
    const code = String(content.code ?? '');
    if (!content.silent && content.store_history !== false) {
      this.history.push([1, ++this.count, code]);
      this.history.splice(0, this.history.length - HISTORY_KEPT);
    }
    this.output.beginCell(header, Boolean(content.silent));
    this.output.publish('execute_input', { code, execution_count: this.count });
    if (this.warning && !content.silent) console.error(this.warning);
    if (!content.silent) this.warning = undefined;
    const run = (source: string): ReturnType<Notebook['run']> =>
      untilAborted(
        withScope({ signal }, () => this.notebook.run(source, this.count)),
        signal
      );
    try {
      const data = await run(code);
      if (data)
        this.output.publish('execute_result', { execution_count: this.count, data, metadata: {} });
      const expressions: MessageContent = {};
      for (const [name, expression] of Object.entries(content.user_expressions ?? {})) {
        expressions[name] = await run(String(expression)).then(
          result => ({ status: 'ok', data: result ?? {}, metadata: {} }),
          (error: unknown) => ({ status: 'error', ...this.notebook.describe(error) })
        );
      }
      return { status: 'ok', payload: [], user_expressions: expressions };
    } catch (error) {
      if (Atomics.load(this.transport.signals, INTERRUPT_PENDING))
        controller.abort(new Interrupted());
      const failure = this.notebook.describe(error);
      this.output.closeProgressBars();
      this.output.publish('error', failure);
      return { status: 'error', ...failure };
    }
  }
}
