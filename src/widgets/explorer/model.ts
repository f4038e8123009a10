import { Signal } from '@lumino/signaling';
import type { CommandInfo, Failure, ProgressInfo, Result, StepReport } from '../../protocol/comm';
import { joinSteps, splitSteps, withAction } from '../../query/editing/edit';
import { messageOf, QuerySyntaxError } from '../../base/errors';
import { parseTyped } from '../../query/editing/lines';
import { shownText, withSteps } from '../../query/editing/spelling';
import { KernelFailure, LatestRequest, type KernelClient } from '../kernel-client';
import { rebase } from './paths';
import type { ExplorerHost } from './tokens';

type Change = 'text' | 'run' | 'result' | 'commands' | 'data';

const UNDO_STEPS = 100;

function failureOf(error: unknown): Failure {
  if (error instanceof KernelFailure) return error.failure;
  return error instanceof QuerySyntaxError
    ? { message: error.reason, position: error.position }
    : { message: messageOf(error) };
}

/** The query being built, and what running it gave. Only the latest request's reply is used. */
export class ExplorerModel {
  readonly changed = new Signal<this, Change>(this);
  /** Emitted with each query that ran to its end. */
  readonly succeeded = new Signal<this, string>(this);
  /** What the editor holds. It may not have run yet. */
  text = '';
  /** The steps of the latest text that could be parsed, each in the URL form. */
  steps: string[] = [];
  /** The step being previewed, if not the last. */
  selected?: number;
  result?: Result & { query: string };
  failure?: Failure;
  progress?: ProgressInfo;
  commands: CommandInfo[] = [];
  folder: string;
  private committed = '';
  /** The text that `steps` are from. */
  private parsedText = '';
  private reported: { steps: string[]; reports: StepReport[] } = { steps: [], reports: [] };
  private readonly undone: string[] = [];
  private readonly done: string[] = [];
  private readonly requests = new LatestRequest();
  private client: KernelClient | null = null;

  constructor(readonly host: ExplorerHost) {
    this.folder = host.folder;
    host.changed.connect(this.followHost, this);
    this.followHost();
  }

  readonly isCommand = (name: string): boolean =>
    this.commands.some(command => command.name === name);

  get canUndo(): boolean {
    return this.done.length > 0;
  }

  get canRedo(): boolean {
    return this.undone.length > 0;
  }

  /** What is known of a step, if it and those before it are as they ran. */
  reportOf(index: number): StepReport | undefined {
    const isSame = this.steps
      .slice(0, index + 1)
      .every((step, at) => step === this.reported.steps[at]);
    return isSame ? this.reported.reports[index] : undefined;
  }

  /** The user has typed. */
  edit(text: string): void {
    if (text === this.text) return;
    Object.assign(this, { text, failure: undefined, selected: undefined });
    try {
      this.steps = splitSteps(text.trim(), this.isCommand);
      this.parsedText = text.trim();
    } catch (error) {
      if (!(error instanceof QuerySyntaxError)) throw error;
    }
    this.changed.emit('text');
  }

  /** Make this the query, as a change that can be undone, and run it. */
  commit(query: string = this.text, selected?: number): Promise<void> {
    if (query.trim() !== this.committed) {
      this.done.push(this.committed);
      this.done.splice(0, this.done.length - UNDO_STEPS);
      this.undone.length = 0;
    }
    return this.run(query.trim(), selected);
  }

  /** Like `commit`, for a query whose paths start at `folder`. */
  open(query: string, folder: string): Promise<void> {
    return this.commit(this.opened(query, folder));
  }

  /** The editor's text for a query from elsewhere, whose paths start at `folder`. */
  opened(query: string, folder: string): string {
    return shownText(rebase(query, folder, this.folder, this.commands), { lines: true });
  }

  undo(): void {
    if (!this.canUndo) return;
    this.undone.push(this.committed);
    void this.run(this.done.pop()!);
  }

  redo(): void {
    if (!this.canRedo) return;
    this.done.push(this.committed);
    void this.run(this.undone.pop()!);
  }

  /** Replace `count` steps from `index` on. */
  splice(index: number, count: number, ...steps: string[]): void {
    void this.commit(this.textWith(this.steps.toSpliced(index, count, ...steps)));
  }

  /** Add an action after the step being previewed. */
  addAction(action: string): void {
    const end = (this.selected ?? this.steps.length - 1) + 1;
    const head = splitSteps(withAction(joinSteps(this.steps.slice(0, end)), action));
    void this.commit(
      this.textWith([...head, ...this.steps.slice(end)]),
      this.selected === undefined ? undefined : head.length - 1
    );
  }

  /** Preview the data as it is after one step. */
  async select(index: number): Promise<void> {
    if (!this.reportOf(index)) return this.commit(this.parsedText, index);
    this.selected = index < this.steps.length - 1 ? index : undefined;
    await this.request(signal => this.preview(joinSteps(this.steps.slice(0, index + 1)), signal));
  }

  cancel(): void {
    this.requests.next();
    this.progress = undefined;
    this.changed.emit('run');
  }

  /** Load the commands, starting a kernel if there is none. */
  async loadCommands(): Promise<void> {
    if (this.commands.length === 0) await this.refreshCommands(await this.host.connect());
  }

  private textWith(steps: readonly string[]): string {
    return withSteps(this.parsedText, steps, this.isCommand);
  }

  private async run(query: string, selected?: number): Promise<void> {
    this.edit((this.committed = query));
    this.failure = undefined;
    this.selected =
      selected !== undefined && selected < this.steps.length - 1 ? selected : undefined;
    await this.request(async signal => {
      if (query === '') return this.show(undefined);
      parseTyped(query, this.isCommand);
      const steps = this.steps;
      const canonical = joinSteps(steps);
      const {
        steps: reports,
        result,
        failure
      } = await (await this.host.connect()).request('explore', { query }, this.optionsOf(signal));
      signal.throwIfAborted();
      this.reported = { steps, reports };
      if (this.text.trim() === query) this.failure = failure;
      if (!failure) this.succeeded.emit(query);
      // After a failure, the data that the failed step was given is the most useful thing to see.
      const shown = Math.min(this.selected ?? Infinity, reports.length - 1);
      if (result && shown === steps.length - 1) return this.show({ ...result, query: canonical });
      if (shown < 0 || (failure && reports.length === steps.length && this.selected === undefined))
        return this.show(undefined);
      this.selected = shown;
      await this.preview(joinSteps(steps.slice(0, shown + 1)), signal);
    });
    this.changed.emit('data');
  }

  private async preview(query: string, signal: AbortSignal): Promise<void> {
    const result = await (
      await this.host.connect()
    ).request('run', { query }, this.optionsOf(signal));
    signal.throwIfAborted();
    this.show({ ...result, query });
  }

  private optionsOf(signal: AbortSignal): {
    signal: AbortSignal;
    onProgress(progress: ProgressInfo): void;
  } {
    const onProgress = (progress: ProgressInfo): void => {
      this.progress = { ...progress, firstRows: this.progress?.firstRows ?? progress.firstRows };
      this.changed.emit('run');
    };
    return { signal, onProgress };
  }

  private async request(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const signal = this.requests.next();
    this.progress = {};
    this.changed.emit('run');
    try {
      await work(signal);
    } catch (error) {
      if (!signal.aborted) this.failure = failureOf(error);
    }
    if (!signal.aborted) this.cancel();
  }

  private show(result: ExplorerModel['result']): void {
    this.result = result;
    this.changed.emit('result');
  }

  private followHost(): void {
    const { client, folder } = this.host;
    if (folder !== this.folder) {
      const move = (query: string): string => rebase(query, this.folder, folder, this.commands);
      [this.done, this.undone].forEach(stack => stack.splice(0, stack.length, ...stack.map(move)));
      this.committed = move(this.committed);
      const text = move(this.text);
      this.folder = folder;
      this.edit(text);
      this.cancel();
      this.show(undefined);
    }
    this.client?.events.disconnect(this.onEvent, this);
    (this.client = client)?.events.connect(this.onEvent, this);
    this.commands = [];
    this.reported = { steps: [], reports: [] };
    this.onEvent(client, 'commands');
    this.changed.emit('data');
    this.changed.emit('run');
  }

  private onEvent(client: KernelClient | null, event: string): void {
    if (event === 'variables') this.changed.emit('data');
    else if (client) this.refreshCommands(client).catch(() => undefined);
  }

  private async refreshCommands(client: KernelClient): Promise<void> {
    const commands = await client.request('commands', {});
    if (client !== this.host.client) return;
    this.commands = commands;
    this.changed.emit('commands');
  }
}
