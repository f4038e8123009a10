import path from 'node:path';
import type { Finding } from '../../base/finding';
import { mergeDependencies, type Dependency } from '../state/dependencies';
import type { Engine } from '../engine';
import { afterStep, asLogged, fatesIn } from './column-warnings';
import type { EvaluateOptions } from './options';
import { now, type LogEntry } from '../state/metadata';
import { currentScope, withScope, type Scope } from '../../runtime/scope';
import type { State } from '../state/state';
import { findingFrom, type Log, type WarningDetails } from '../../runtime/log';
import type { TemplateOptions } from './options';

/**
 * What a command receives in a parameter named `context`.
 *
 * @example
 * lq.firstCommand(async function lines(file: string, context: lq.Context) {
 *   const text = await fs.promises.readFile(await context.dependOnFile(file), 'utf8');
 *   if (text === '') context.warn('The file is empty.');
 *   return text.split('\n');
 * });
 */
export interface Context extends Log {
  /** The engine that runs the command. */
  readonly engine: Engine;
  /** The query up to and including this action. */
  readonly query: string;
  /** Aborts when nobody waits for the result any more. */
  readonly signal: AbortSignal;
  /** Feed the progress bar. */
  progress(done: number, total?: number, message?: string): void;
  /** Run a sub-query. This result is remade whenever that one would be. */
  evaluate(query: string, options?: EvaluateOptions): Promise<State>;
  /** Fill a template. Its queries are sub-queries. */
  evaluateTemplate(template: string, options?: TemplateOptions): Promise<string>;
  /** Call before reading a file: the result is remade when it changes. Returns its full path. */
  dependOnFile(file: string): Promise<string>;
  /** @internal */
  dependOn(kind: string, id: string): Promise<Dependency>;
  /** @internal */
  addSource(source: string): void;
}

function union<T>(lists: readonly (readonly T[])[]): T[] {
  let all: Set<T> | undefined;
  for (const list of lists) for (const item of list) (all ??= new Set()).add(item);
  return all ? [...all] : [];
}

/** @internal The context of the command that is running, if one is. */
export function currentContext(): CommandContext | undefined {
  return currentScope().context as CommandContext | undefined;
}

/** @internal Collects what one step logs and reads, and adds it to the step's result. */
export class CommandContext implements Context {
  private readonly scope: Scope;
  private readonly log: LogEntry[] = [];
  private readonly sources: string[] = [];
  private readonly dependencies: Dependency[] = [];
  private readonly children: State[] = [];

  constructor(
    readonly engine: Engine,
    readonly query: string,
    step?: string
  ) {
    this.scope = { ...currentScope(), context: this, step };
  }

  get signal(): AbortSignal {
    return this.scope.signal ?? new AbortController().signal;
  }

  /** Runs `work` with this as the current context, across its awaits. */
  enter<T>(work: () => T): T {
    return withScope(this.scope, work);
  }

  info(message: string, finding?: Finding): void {
    this.write('info', message, finding?.code ? finding : undefined);
  }

  warn(message: string, details?: WarningDetails): void {
    this.write('warning', message, findingFrom(details));
  }

  progress(done: number, total?: number, message?: string): void {
    this.scope.onProgress?.({ done, total, message });
  }

  evaluate(query: string, options?: EvaluateOptions): Promise<State> {
    return this.enter(() => this.engine.evaluate(query, options));
  }

  evaluateTemplate(template: string, options?: TemplateOptions): Promise<string> {
    return this.enter(() => this.engine.evaluateTemplate(template, options));
  }

  async dependOnFile(file: string): Promise<string> {
    const resolved = path.resolve(this.engine.cwd, file);
    await this.dependOn('file', resolved);
    this.addSource(file);
    return resolved;
  }

  async dependOn(kind: string, id: string): Promise<Dependency> {
    const dependency = await this.engine.dependencies.observe(kind, id);
    this.addDependency(dependency);
    return dependency;
  }

  addDependency(dependency: Dependency): void {
    this.dependencies.push(dependency);
  }

  addSource(source: string): void {
    this.sources.push(source);
  }

  /** Notes a sub-query's or a link's result, whose log and dependencies this step inherits. */
  addChild(state: State): void {
    this.children.push(state);
  }

  /** Set when the result's inputs are not all known, as after a failed sub-query. */
  isUncacheable = false;

  /** `result`, with the history of `input` and all that this step collected. */
  withHistory(input: State, result: State): State {
    const children = this.children.map(child => child.record);
    const all = [input.record, result.record, ...children];
    const fates = fatesIn(input, result, this);
    const childLog = this.children.map(child => {
      const own = fatesIn(child, result, this);
      return [...child.record.log, ...child.record.childLog].map(entry => afterStep(entry, own));
    });
    const [log, inherited] = [input.record.log, input.record.childLog].map(entries =>
      entries.map(entry => afterStep(entry, fates))
    );
    return result.with({
      query: this.query,
      created: now(),
      log: [...log, ...this.log.map(entry => asLogged(entry, result, fates))],
      childLog: union([inherited, ...childLog]),
      subqueries: union([children.map(child => child.query)]),
      sources: union([...all.map(record => record.sources), this.sources]),
      dependencies: mergeDependencies([
        ...all.map(record => record.dependencies),
        this.dependencies
      ]),
      cacheable: !this.isUncacheable && all.every(record => record.cacheable)
    });
  }

  private write(kind: LogEntry['kind'], message: string, finding?: Finding): void {
    this.log.push({ kind, message, origin: this.query, timestamp: now(), ...finding });
  }
}
