// kernel-bridge/ connects the engine to Jupyter. This file is the TypeScript kernel's request loop.
//
//   messaging/   Jupyter's protocol: sockets, signatures, output and comms
//   cells/       what running a cell means: magics, shell lines and variables
//   typescript/  checking, compiling and running a cell's TypeScript
//   display/     values as MIME bundles, and the pages and summaries of tables on screen
//   completion/  Tab and Shift+Tab
//   explorer/    the methods that the browser calls over the comm
//   relay/       the same services for a Python notebook
//   script.ts    cells without Jupyter, for `liquer run`
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { Engine } from '../engine/engine';
import { currentScope, untilAborted, withScope } from '../runtime/scope';
import { LiquerError, messageOf } from '../base/errors';
import type { Assistant } from './completion/assistant';
import { Comms } from './messaging/comms';
import { History } from './messaging/history';
import { kernelInfo } from './messaging/info';
import { INTERRUPT_PENDING, Interrupted } from './messaging/interrupt';
import type { ShellMagics } from './cells/magic-steps';
import { KERNEL_MAGICS } from './cells/kernel-lines';
import { Notebook } from './cells/notebook';
import { Output, type CellOutput } from './messaging/output';
import type { Transport } from './messaging/transport';
import type { Incoming, MessageContent } from './messaging/wire';

/** Long enough for the rest of a "Run All" to arrive, so that it is aborted with the failed cell. */
const ABORT_WINDOW_MS = 60;
const MAX_NOTICES = 5;

/** Answers Jupyter's requests. Cells run one at a time; everything else is answered beside them. */
export class Kernel {
  private readonly output: Output;
  private readonly notebook: Notebook;
  private assistant?: Promise<Assistant>;
  private comms?: Promise<Comms>;
  private readonly queue: Incoming[] = [];
  private readonly history = new History();
  private readonly executionCounts = new WeakMap<CellOutput, number>();
  /** Warnings and uncaught errors that the next cell shows before its own output. */
  private readonly notices: string[] = [];
  private running?: { request: Incoming; controller: AbortController };
  private count = 0;

  /** @param library What cells see as `lq`. */
  constructor(
    private readonly transport: Transport,
    engine: Engine,
    library: object,
    shellMagics: ShellMagics,
    private readonly version: string
  ) {
    this.output = new Output(transport);
    this.notebook = new Notebook(
      engine,
      library,
      shellMagics,
      this.output,
      transport.signals,
      (prompt, isPassword) => this.ask(prompt, isPassword)
    );
    engine.registry.onChange(() => this.announce('commands'));
  }

  /** @param warning Shown by the first cell. */
  start(warning?: string): void {
    if (warning) this.notices.push(warning);
    this.output.captureStreams();
    process.exit = refuseExit;
    const report = (error: unknown): void => this.reportUncaught(error);
    process.on('uncaughtException', report).on('unhandledRejection', report);
    process.on('SIGINT', () => this.interrupt()).on('SIGTERM', () => this.transport.close());
    this.transport.listen({
      request: message => void this.receive(message),
      interrupt: () => this.interrupt()
    });
  }

  // These two are loaded on first use, which keeps the start quick.
  private loadAssistant(): Promise<Assistant> {
    return (this.assistant ??= import('./completion/assistant').then(
      ({ Assistant }) => new Assistant(this.notebook, KERNEL_MAGICS)
    ));
  }

  private loadComms(): Promise<Comms> {
    return (this.comms ??= import('./explorer/methods').then(
      ({ methodsOf }) => new Comms(this.transport, methodsOf(this.notebook))
    ));
  }

  private announce(event: Parameters<Comms['announce']>[0]): void {
    void this.comms?.then(comms => comms.announce(event));
  }

  private interrupt(): void {
    this.running?.controller.abort(new Interrupted());
    Atomics.store(this.transport.signals, INTERRUPT_PENDING, 0);
  }

  private publishStatus(state: 'busy' | 'idle', request: Incoming): void {
    this.transport.publish('status', { execution_state: state }, request.header);
  }

  private async receive(request: Incoming): Promise<void> {
    const type = request.header.msg_type;
    if (type === 'execute_request') {
      this.queue.push(request);
      return this.running ? undefined : this.runQueue();
    }
    // The socket thread's interrupt message may be queued behind this request. Handle the interrupt
    // now, or its flag would stop this request's work instead.
    if (Atomics.load(this.transport.signals, INTERRUPT_PENDING)) this.interrupt();
    this.publishStatus('busy', request);
    if (type.endsWith('_request')) {
      const failed = (error: unknown): MessageContent => ({
        status: 'error',
        ename: 'Error',
        evalue: messageOf(error),
        traceback: []
      });
      this.transport.reply(request, await this.answer(request).catch(failed));
    } else {
      (await this.loadComms()).receive(request);
    }
    this.publishStatus('idle', request);
    // Front ends show the last status that they got, and a cell is still running.
    if (this.running) this.publishStatus('busy', this.running.request);
  }

  private async answer({ header, content }: Incoming): Promise<MessageContent> {
    switch (header.msg_type) {
      case 'kernel_info_request':
        // Types load in the background from here on, after the reply that makes the kernel ready.
        setImmediate(() => this.notebook.typescript.warmUp());
        return kernelInfo(this.version);
      case 'complete_request':
        return (await this.loadAssistant()).complete(content.code, content.cursor_pos);
      case 'inspect_request':
        return (await this.loadAssistant()).inspect(content.code, content.cursor_pos);
      case 'is_complete_request':
        return (await this.loadAssistant()).isComplete(
          this.notebook.prepare(String(content.code)).code
        );
      case 'comm_info_request':
        return { status: 'ok', comms: (await this.loadComms()).list(content.target_name) };
      case 'history_request':
        return { status: 'ok', history: this.history.find(content) };
      default:
        throw new Error(`This kernel does not answer ${header.msg_type}`);
    }
  }

  /** Runs the waiting cells in order. One that fails aborts those behind it. */
  private async runQueue(): Promise<void> {
    for (let request; (request = this.queue.shift());) {
      const controller = new AbortController();
      this.running = { request, controller };
      this.publishStatus('busy', request);
      const reply = await this.execute(request, controller);
      const abortsQueue =
        reply.status === 'error' &&
        request.content.stop_on_error !== false &&
        !request.content.silent;
      if (abortsQueue) await sleep(ABORT_WINDOW_MS);
      this.running = undefined;
      this.finish(request, reply);
      for (const aborted of abortsQueue ? this.queue.splice(0) : []) {
        this.publishStatus('busy', aborted);
        this.finish(aborted, { status: 'aborted' });
      }
      this.announce('variables');
    }
  }

  private finish(request: Incoming, reply: MessageContent): void {
    this.transport.reply(request, { execution_count: this.count, ...reply });
    this.publishStatus('idle', request);
  }

  private async execute(request: Incoming, controller: AbortController): Promise<MessageContent> {
    const { header, content } = request;
    const { signal } = controller;
    const code = String(content.code ?? '');
    const isStored = !content.silent && content.store_history !== false;
    const entry = isStored ? this.history.add(++this.count, code) : undefined;
    const cell = this.output.beginCell(header, Boolean(content.silent));
    this.executionCounts.set(cell, this.count);
    const publish = (type: string, message: MessageContent): void =>
      this.output.publish(type, message, cell);
    publish('execute_input', { code, execution_count: this.count });
    for (const text of content.silent ? [] : this.notices.splice(0))
      publish('stream', { name: 'stderr', text: `${text}\n` });
    const run = (source: string): ReturnType<Notebook['run']> =>
      untilAborted(
        withScope({ signal, cell }, () => this.notebook.run(source, this.count)),
        signal
      );
    const flushOutputs = async (): Promise<void> => {
      // Node reports a rejection that nothing handles only after a turn of its loop.
      await nextTurn();
      while (cell.queue) await untilAborted(cell.queue, signal);
    };
    try {
      const data = await run(code);
      await flushOutputs();
      if (data) publish('execute_result', { execution_count: this.count, data, metadata: {} });
      if (entry) entry.output = data?.['text/plain'] as string | undefined;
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
      await flushOutputs().catch(() => (cell.queue = undefined));
      this.output.closeProgressBars();
      publish('error', failure);
      return { status: 'error', ...failure };
    }
  }

  /**
   * Shows an uncaught error in the cell that caused it. If that cell has ended it may be out of
   * sight, so the running or the next cell shows the error too.
   */
  private reportUncaught(error: unknown): void {
    if (error instanceof Interrupted) return;
    const { cell } = this.output;
    const text = this.notebook.describe(error).traceback.join('\n');
    console.error(`Uncaught ${text}`);
    const running = this.running?.request;
    if (cell.parent === running?.header) return;
    const origin =
      currentScope().cell && !cell.isSilent ? ` from cell [${this.executionCounts.get(cell)}]` : '';
    const notice = `Uncaught${origin}: ${text}`;
    if (running && !running.content.silent)
      withScope({ cell: undefined }, () => console.error(notice));
    else if (this.notices.length < MAX_NOTICES && !this.notices.includes(notice))
      this.notices.push(notice);
  }

  private ask(prompt: string, isPassword: boolean): string {
    const request = this.running?.request;
    if (!request || request.header !== this.output.cell.parent)
      throw new LiquerError('Only a cell that is still running can ask for input');
    if (request.content.allow_stdin === false || request.channel === 'control')
      throw new LiquerError('This notebook is run by a program that cannot answer a prompt');
    return this.transport.ask(request, prompt, isPassword);
  }
}

/** Replaces `process.exit`, which would end the kernel and lose every variable. */
function refuseExit(code: unknown = process.exitCode ?? 0): never {
  const message = `process.exit(${String(code)}) stopped this code. The kernel goes on; to end it, use Jupyter's Shut Down.`;
  throw Object.assign(new Error(message), { name: 'Exit' });
}
