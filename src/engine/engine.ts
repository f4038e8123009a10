// engine/ runs queries, and knows nothing of dataframes or Jupyter. This file is the object that
// holds everything. commands/ registers functions and binds their arguments, evaluation/ runs a
// query's steps, state/ is what one step hands to the next, and cache/ keeps those states.
import { createHash } from 'node:crypto';
import fs from 'node:fs/promises';
import path from 'node:path';
import { LiquerError } from '../base/errors';
import { MemoryCache, type Cache } from './cache/cache';
import { describeCommand, type CommandDescription } from './commands/description';
import type { CommandFunction, CommandOptions } from './commands/command';
import { addressVersion, DEFAULT_ADDRESS, watchedAddress, type Address } from './state/address';
import { Dependencies } from './state/dependencies';
import { ABSENT, fileVersion } from '../runtime/files/versions';
import { writeAtomically } from '../runtime/files/writing';
import type { TrapFinder } from './evaluation/traps';
import { Job } from './evaluation/job';
import { stringifyJson } from '../base/json';
import { extensionOf } from '../base/mime';
import { Registry } from './commands/registry';
import { Runs } from '../runtime/runs';
import { currentScope, withScope } from '../runtime/scope';
import { State } from './state/state';
import type { StateType } from './state/state-type';
import { StateTypes } from './state/state-types';
import type { Store } from './store';
import {
  scopeFor,
  type Destination,
  type EvaluateOptions,
  type TemplateOptions
} from './evaluation/options';

/** @internal What kind of value a notebook variable holds, known without loading it. */
export interface VariableOutline {
  kind: 'dataframe' | 'records' | 'list' | 'other';
  /** What the explorer shows beside the name. */
  detail: string;
}

/** @internal The variables of the notebook that an engine serves. */
export interface HostVariables {
  names(): string[];
  get(name: string): unknown;
  /** Changes whenever the variable may have. */
  version(name: string): string | Promise<string>;
  /** For a host in another process, such as Python: describes a value without transferring it. */
  outline?(name: string): VariableOutline | undefined;
  /** For such a host: transfers the value, which `get` may not have yet. */
  load?(name: string): Promise<unknown>;
  /** Changes when a variable that `fn` mentions is replaced, or is data that has changed. */
  versionOfClosure(fn: CommandFunction): string;
}

/** @internal The tables of the engine's dataset, for completion and the explorer. */
interface TableDirectory {
  sources(): string[];
  list(source: string): Promise<string[]>;
  /** `table` is spelt as in SQL. */
  columns(table: string): Promise<{ name: string; type: string }[]>;
}

/** @internal An entry in the explorer's tree: a table if it has a query, else a folder. */
export interface BranchNode {
  label: string;
  detail?: string;
  query?: string;
}

/** @internal A part of the explorer's tree that a source adds. */
interface Branch {
  isShown(): boolean;
  children(names: string[]): Promise<BranchNode[]>;
}

const MAX_REMEMBERED_JOBS = 100;

/**
 * A set of commands, state types and variables, with a cache and a store. `createEngine` makes one,
 * and the package's top-level functions use `defaultEngine()`.
 *
 * @example
 * const engine: lq.Engine = lq.createEngine({ cwd: 'data' });
 * const state = await engine.evaluate('from stocks.csv | head 3');
 */
export abstract class Engine {
  /** The variables that every query starts with. */
  readonly vars: Record<string, unknown> = watchedAddress(
    () => this.address,
    (name, value) => (this.address = { ...this.address, [name]: value })
  );
  /** @internal The variables `server` and `api_path`. The object is replaced when either is set. */
  address: Address = DEFAULT_ADDRESS;
  /** Other LiQuer servers, by the name that `remote` takes. */
  readonly servers: Record<string, { url: string; token?: string }> = {};
  /** Where results are kept. It can be replaced. */
  cache: Cache = new MemoryCache();
  /**
   * @internal Set while a server runs. Gives the signature that lets a link's holder read one
   * query.
   */
  signQuery?: (query: string) => string;
  /** @internal */ readonly registry = new Registry();
  /** @internal */ readonly types = new StateTypes();
  /** @internal */ readonly dependencies = new Dependencies();
  /** @internal */ readonly runs = new Runs();
  /** @internal */ host?: HostVariables;
  /** @internal */ tables?: TableDirectory;
  /** @internal */ findTraps?: TrapFinder;
  /** @internal */ readonly branches = new Map<string, Branch>();
  /** @internal Applied to each store that is set, to give it recipes. */
  adaptStore = (store: Store): Store => store;
  private adaptedStore?: Store;
  private settings?: { text: string; hash: string };
  private readonly submitted: Job[] = [];

  /** @internal */
  constructor(
    /** Where relative paths start. */
    readonly cwd: string
  ) {
    this.dependencies.define('file', {
      version: file => (currentScope().policy?.checkFile(file), fileVersion(file))
    });
    this.dependencies.define('store', { version: key => this.store?.version(key) ?? ABSENT });
    this.dependencies.define('variable', { version: name => this.variableVersion(name) });
    this.dependencies.define('command', { version: id => this.commandVersion(id) });
    this.dependencies.define('settings', { version: () => this.settingsVersion() });
    this.dependencies.define('address', { version: name => addressVersion(this.address, name) });
  }

  /** What `-R/KEY` reads. A store that is set here has its recipes run. */
  get store(): Store | undefined {
    return this.adaptedStore;
  }

  set store(store: Store | undefined) {
    this.adaptedStore = store && this.adaptStore(store);
  }

  /** Register a function whose first parameter is the result of the action before it. */
  command<F extends CommandFunction>(fn: F, options: CommandOptions = {}): F {
    this.registry.register(fn, options, false);
    return fn;
  }

  /** Register a function that starts a query. */
  firstCommand<F extends CommandFunction>(fn: F, options: CommandOptions = {}): F {
    this.registry.register(fn, options, true);
    return fn;
  }

  /** Teach the engine a kind of value: how to recognise, copy, write and read it. */
  registerStateType<T>(type: StateType<T>): void {
    this.types.register(type);
  }

  /** Describe every registered command. */
  commands(): CommandDescription[] {
    return this.registry.all().map(describeCommand);
  }

  /** Run a query. Inside a command, it is a sub-query of that command. */
  abstract evaluate(query: string, options?: EvaluateOptions): Promise<State>;

  /** Replace each `$query$` in the template with its value. */
  abstract evaluateTemplate(template: string, options?: TemplateOptions): Promise<string>;

  /** Run a query and write its result, in the format that the destination's extension names. */
  async evaluateAndSave(
    query: string,
    options: Destination & EvaluateOptions = {}
  ): Promise<State> {
    const state = await this.evaluate(query, options);
    await withScope(scopeFor(options), () => this.save(state, options));
    return state;
  }

  /** Start a query in the background. With a destination, its result is saved there. */
  submit(query: string, destination?: Destination): Job {
    // A job outlives its caller, so it drops the caller's signal and context. The policy stays.
    const detached = {
      signal: undefined,
      onProgress: undefined,
      run: undefined,
      context: undefined
    };
    const job = new Job(query, options =>
      withScope({ ...detached, versions: undefined }, () =>
        destination
          ? this.evaluateAndSave(query, { ...destination, ...options })
          : this.evaluate(query, options)
      )
    );
    const oldest = this.submitted.findIndex(known => known.finished);
    if (this.submitted.push(job) > MAX_REMEMBERED_JOBS && oldest >= 0)
      this.submitted.splice(oldest, 1);
    return job;
  }

  /** Background jobs: all that are running, and the latest that have finished. */
  jobs(): readonly Job[] {
    return [...this.submitted];
  }

  /** @internal What a query's first step is given. */
  abstract emptyState(): Promise<State>;

  /** @internal Write a table, a chart or any other value, in the format of the file's extension. */
  async saveValue(value: unknown, file: string): Promise<void> {
    if (!extensionOf(file))
      throw new LiquerError(`"${file}" needs an extension, such as .csv, which picks its format`);
    const state = value instanceof State ? value : (await this.emptyState()).withData(value);
    await this.save(state, { file });
  }

  /** @internal */
  async save(state: State, { file, key }: Destination): Promise<void> {
    if (key !== undefined) {
      if (!this.store) throw new LiquerError('This engine has no store');
      const { body, mimetype, extension } = await state.serialize(extensionOf(key));
      await this.store.write(key, body, { ...state.metadata, mimetype, extension });
    }
    const name = file ?? (key === undefined ? state.filename : null);
    if (name === null) return;
    if (name === undefined)
      throw new LiquerError('Name a file or key, or end the query in a filename');
    const target = path.resolve(this.cwd, name);
    const { body } = await state.serialize(extensionOf(name));
    await fs.mkdir(path.dirname(target), { recursive: true });
    await writeAtomically(target, body);
  }

  /** @internal The variables that every result depends on: all but `server` and `api_path`. */
  settingVars(): Record<string, unknown> {
    const vars: Record<string, unknown> = {};
    for (const name of Object.keys(this.vars))
      if (!Object.hasOwn(DEFAULT_ADDRESS, name)) vars[name] = this.vars[name];
    return vars;
  }

  private settingsVersion(): string {
    const text = stringifyJson([this.cwd, this.settingVars()]);
    if (text !== this.settings?.text)
      this.settings = { text, hash: createHash('md5').update(text).digest('hex') };
    return this.settings.hash;
  }

  /** Also applies the access policy, so that a cached result cannot reveal a refused variable. */
  private variableVersion(name: string): string | Promise<string> {
    const value = this.host?.get(name);
    const kind = this.host?.outline?.(name)?.kind;
    currentScope().policy?.checkVariable(
      name,
      kind ?? this.types.of(value).identifier,
      kind ? kind === 'records' || kind === 'list' : Array.isArray(value)
    );
    return this.host?.version(name) ?? ABSENT;
  }

  /** `id` is the command's name, then the active namespaces, joined by "/". */
  private commandVersion(id: string): string {
    const [name, ...namespaces] = id.split('/');
    const command = this.registry.find(name, namespaces);
    if (!command) return ABSENT;
    const closure =
      command.builtIn || command.runsAgain ? '' : this.host?.versionOfClosure(command.fn);
    return `${command.ns}:${command.version}:${closure ?? ''}`;
  }
}
