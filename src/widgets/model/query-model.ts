// `model/` holds the state behind every view, and draws nothing. `QueryModel` is its centre: it
// sends queries through `runner.ts`, previews them through `trial.ts`, keeps its history in
// `undo.ts`, and hears from the kernel through `kernel-watch.ts`. `file-watch.ts` and `memory.ts`
// observe a model from outside.
import { Signal } from '@lumino/signaling';
import { QuerySyntaxError } from '../../base/errors';
import type { CommandInfo, Failure, ProgressInfo, StepReport } from '../../protocol/comm';
import type { MimeBundle } from '../../protocol/outputs';
import { joinSteps, splitSteps, withAction } from '../../query/editing/edit';
import { shownText, withSteps } from '../../query/editing/spelling';
import type { Host } from '../host';
import { LatestRequest } from '../kernel-client';
import { KernelCommands } from './commands';
import { KernelWatch } from './kernel-watch';
import { rebase } from './paths';
import { failureOf, type QueryResult } from './run';
import { QueryRunner, type RunOptions } from './runner';
import { Trial } from './trial';
import { UndoHistory } from './undo';

/**
 * What has changed. `run`: the progress or the failure. `data`: what the kernel holds, such as its
 * variables and its cache.
 */
type Change = 'text' | 'run' | 'result' | 'commands' | 'data';

/**
 * A query, its steps, its undo history and its result: what the side panel, a workbench and an
 * inline table all show. Only the latest request's reply is used.
 */
export class QueryModel {
  readonly changed = new Signal<this, Change>(this);
  /** Emitted with each query that ran to its end. */
  readonly succeeded = new Signal<this, string>(this);
  /** Emitted when the side panel starts or stops showing this model. */
  readonly inPanel = new Signal<this, boolean>(this);
  readonly disposed = new Signal<this, void>(this);
  readonly runner: QueryRunner;
  readonly trial: Trial;
  isDisposed = false;
  /** What the editor holds. It may not have run yet. */
  text = '';
  /** The steps of the latest text that could be parsed, each in the URL form. */
  steps: string[] = [];
  /** The step whose data is shown, if not the last. */
  selected?: number;
  failure?: Failure;
  progress?: ProgressInfo;
  /** Where the query's relative paths start, from JupyterLab's root. */
  folder: string;
  /** The result of the model's own query, as opposed to a trial's. */
  private ownResult?: QueryResult;
  private history = new UndoHistory();
  /** While a change made by a click is running: the state to go back to if it gives no result. */
  private fallback?: { history: UndoHistory; selected?: number };
  /** The text that `steps` are from. */
  private parsedText = '';
  /** The steps that last ran, and the kernel's reports on them. */
  private reported: { steps: string[]; reports: StepReport[] } = { steps: [], reports: [] };
  private readonly requests = new LatestRequest();
  private readonly kernel = new KernelWatch(change => this.changed.emit(change));

  /** @param saved An output to start from. Nothing runs until it is changed. */
  constructor(
    readonly host: Host,
    saved?: { query: string; bundle: MimeBundle }
  ) {
    this.runner = new QueryRunner(host, this.isCommand);
    this.trial = new Trial(this.runner, () => this.changed.emit('result'));
    this.folder = host.folder;
    if (saved) {
      this.reset(shownText(saved.query, { lines: true }));
      const { bundle } = saved;
      this.ownResult = { bundle, query: this.query, formats: [], facts: [], sources: [], log: [] };
      this.runner.countsRows = false;
    }
    host.changed.connect(this.followHost, this);
    this.followHost();
  }

  readonly isCommand = (name: string): boolean =>
    this.commands.some(command => command.name === name);

  /** Empty until `loadCommands`, for a model that began with a saved output. */
  get commands(): CommandInfo[] {
    return this.kernel.commands;
  }

  /** The steps up to the selected one, in the URL form. */
  get query(): string {
    return joinSteps(this.steps.slice(0, (this.selected ?? this.steps.length) + 1));
  }

  /** What is on screen: the result of a query being tried, or else of the selected step. */
  get result(): QueryResult | undefined {
    return this.trial.result ?? this.ownResult;
  }

  get isTrial(): boolean {
    return this.trial.result !== undefined;
  }

  /** Whether the result is that of the steps as they are now. Only then may it be saved. */
  get isCurrent(): boolean {
    return !this.isTrial && this.ownResult?.query === this.query;
  }

  /** Whether text has been typed since the last run. */
  get isEdited(): boolean {
    return this.text.trim() !== this.history.current;
  }

  get canUndo(): boolean {
    return this.history.canUndo;
  }

  get canRedo(): boolean {
    return this.history.canRedo;
  }

  /** The report on a step, unless it or an earlier step has changed since it ran. */
  reportOf(index: number): StepReport | undefined {
    const isSame = this.steps
      .slice(0, index + 1)
      .every((step, at) => step === this.reported.steps[at]);
    return isSame ? this.reported.reports[index] : undefined;
  }

  /** Set the text without running it. If it does not parse, `steps` stay as they were. */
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

  /** Start from this text, with nothing to undo. It does not run. */
  reset(text: string): void {
    this.history = new UndoHistory(text);
    this.edit(text);
  }

  /** Make this text the query, as a change that can be undone, and run it. */
  commit(query: string = this.text, selected?: number): Promise<void> {
    if (query === this.text) this.fallback = undefined;
    else this.saveFallback();
    this.history.push(query.trim());
    return this.run(selected);
  }

  /** Like `commit`, for a list of steps. Those that stay keep their spelling and comments. */
  commitSteps(steps: readonly string[], selected?: number): Promise<void> {
    return this.commit(withSteps(this.parsedText, steps, this.isCommand), selected);
  }

  /** Like `commit`, for a query from elsewhere, whose paths start at `folder`. */
  open(query: string, folder: string): Promise<void> {
    this.edit(this.textFor(query, folder));
    return this.commit();
  }

  /** The editor's text for a query from elsewhere, whose paths start at `folder`. */
  textFor(query: string, folder: string): string {
    return shownText(rebase(query, folder, this.folder, this.commands), { lines: true });
  }

  /** Change the text and every query in the undo history, as when a file moves. The result is dropped. */
  rewrite(change: (query: string) => string): void {
    this.history = this.history.map(change);
    this.edit(change(this.text));
    this.show(undefined);
    this.cancel();
  }

  /** Run the last query again, as after a change to its file. */
  refresh(): Promise<void> {
    return this.run(this.selected);
  }

  undo(): void {
    if (!this.canUndo) return;
    this.saveFallback();
    this.history.undo();
    void this.run();
  }

  redo(): void {
    if (!this.canRedo) return;
    this.saveFallback();
    this.history.redo();
    void this.run();
  }

  /** Replace `count` steps from `index` on. */
  splice(index: number, count: number, ...steps: string[]): void {
    void this.commitSteps(this.steps.toSpliced(index, count, ...steps));
  }

  /** Add an action after the selected step. If it fails, the query stays as it was, with the error. */
  addAction(action: string): void {
    this.replaceHead(splitSteps(withAction(this.query, action)));
  }

  /** Like `addAction`, with other steps in place of those up to the selected one. */
  replaceHead(head: readonly string[]): void {
    const tail = this.steps.slice((this.selected ?? this.steps.length) + 1);
    this.saveFallback();
    this.history.push(withSteps(this.parsedText, [...head, ...tail], this.isCommand));
    void this.run(head.length - 1, head.length);
  }

  /** Show the data as it is after one step. */
  async select(index: number): Promise<void> {
    if (!this.reportOf(index)) return this.commit(this.parsedText, index);
    this.saveFallback();
    this.selected = index < this.steps.length - 1 ? index : undefined;
    await this.request(signal => this.showSelected(signal));
  }

  /** Stop running, and trying. */
  cancel(): void {
    this.trial.abort();
    this.endRun();
  }

  /**
   * A result must never be shown under another query. So if they differ, a change made by a click is
   * taken back, and after typed text the result is dropped. A trial that began during the run goes
   * on, since a form may be waiting for it.
   */
  private endRun(): void {
    this.requests.next();
    this.progress = undefined;
    if (this.ownResult && this.ownResult.query !== this.query) {
      if (this.fallback) this.restoreFallback();
      else this.show(undefined);
    }
    this.fallback = undefined;
    this.trial.hide();
    this.changed.emit('run');
  }

  /** Load the commands, starting a kernel if there is none. */
  async loadCommands(): Promise<void> {
    await KernelCommands.of(await this.host.connect()).load();
  }

  /**
   * Call when a view starts to show the steps: runs then count rows, and the commands are loaded.
   */
  enableStepReports(): void {
    this.runner.countsRows = true;
    if (this.kernel.client) this.loadCommands().catch(() => undefined);
  }

  dispose(): void {
    this.isDisposed = true;
    this.disposed.emit();
    this.requests.next();
    this.trial.abort();
    this.kernel.dispose();
    Signal.clearData(this);
  }

  private saveFallback(): void {
    if (this.ownResult?.query === this.query)
      this.fallback = { history: this.history.map(), selected: this.selected };
  }

  private restoreFallback(): void {
    const { failure, fallback } = this;
    this.history = fallback!.history;
    this.edit(this.history.current);
    this.selected = fallback!.selected;
    // Drop the failure's position, which was in the text that has just been replaced.
    this.failure = failure && { message: failure.message };
  }

  /**
   * Run the undo history's current query, and show the data after the step `selected`.
   * @param minSteps With a fallback, the query is given up unless this many steps succeed.
   */
  private async run(selected?: number, minSteps = 0): Promise<void> {
    const query = this.history.current;
    this.edit(query);
    this.failure = undefined;
    this.selected =
      selected !== undefined && selected < this.steps.length - 1 ? selected : undefined;
    await this.request(async signal => {
      if (query === '') return this.show(undefined);
      const { steps } = this;
      const {
        steps: reports,
        result,
        failure
      } = await this.runner.explore(query, this.optionsOf(signal));
      if (this.text.trim() === query) this.failure = failure;
      if (this.fallback && reports.length < minSteps) return;
      this.reported = { steps, reports };
      if (!failure) this.succeeded.emit(query);
      // After a failure, the data that the failed step was given is the most useful thing to see.
      const shown = Math.min(this.selected ?? Infinity, reports.length - 1);
      if (result && shown === steps.length - 1) return this.show(result);
      if (shown < 0 || (failure && reports.length === steps.length && this.selected === undefined))
        return this.fallback ? undefined : this.show(undefined);
      this.selected = shown;
      await this.showSelected(signal);
    });
    this.changed.emit('data');
  }

  private async showSelected(signal: AbortSignal): Promise<void> {
    this.show(await this.runner.evaluate(this.query, this.optionsOf(signal)));
  }

  private optionsOf(signal: AbortSignal): RunOptions {
    const onProgress = (progress: ProgressInfo): void => {
      this.progress = { ...progress, firstRows: this.progress?.firstRows ?? progress.firstRows };
      this.changed.emit('run');
    };
    return { signal, onProgress };
  }

  /** Do `work` as the model's one request, cancelling any other, and record its error. */
  private async request(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const signal = this.requests.next();
    this.trial.abort();
    this.progress = {};
    this.changed.emit('run');
    try {
      await work(signal);
    } catch (error) {
      if (!signal.aborted) this.failure = failureOf(error);
    }
    if (!signal.aborted) this.endRun();
  }

  private show(result: QueryResult | undefined): void {
    this.ownResult = result;
    this.trial.result = undefined;
    this.fallback = undefined;
    this.changed.emit('result');
  }

  private followHost(): void {
    const { client, folder, movesBetweenKernels } = this.host;
    const from = this.folder;
    this.folder = folder;
    if (folder !== from && movesBetweenKernels)
      this.rewrite(query => rebase(query, from, folder, this.commands));
    this.kernel.setClient(client);
    if (client && this.runner.countsRows)
      KernelCommands.of(client)
        .load()
        .catch(() => undefined);
    this.reported = { steps: [], reports: [] };
    this.changed.emit('commands');
    this.changed.emit('data');
    this.changed.emit('run');
  }
}
