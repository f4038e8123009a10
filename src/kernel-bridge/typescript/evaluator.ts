// typescript/ runs a cell's TypeScript, and `TypeScriptEvaluator` drives the steps:
//
// 1. compiler.ts checks and compiles the cell in a worker (compiler-client.ts, compiler-thread.ts).
//    source.ts prepares the text, tslab.ts adapts tslab's converter, transform.ts redirects uses of
//    earlier cells' variables, and hints.ts collects the types of functions that may be commands.
// 2. rewrite.ts turns the JavaScript into an async function that can be interrupted.
// 3. modules.ts loads its imports, and the function runs in the main thread.
// 4. traceback.ts maps an error back to the lines that the user typed.
import { setMaxListeners } from 'node:events';
import { createRequire } from 'node:module';
import path from 'node:path';
import vm from 'node:vm';
import { didYouMean } from '../../base/suggest';
import { currentScope, untilAborted } from '../../runtime/scope';
import { BREAKABLE_RUN, INTERRUPT_PENDING, Interrupted } from '../messaging/interrupt';
import { MAGIC_OBJECT } from '../cells/translate';
import { rawBundle } from '../display/raw-bundle';
import type { Binding, Variables } from '../cells/variables';
import type { MessageContent } from '../messaging/wire';
import type { CompiledCell, Compiler } from './compiler';
import { CompilerClient } from './compiler-client';
import { hideAdditions, IMPORTS_OBJECT, VARIABLES_OBJECT } from './function-text';
import { HintTable } from './hints';
import { Modules } from './modules';
import { rewrite, type CellImport } from './rewrite';
import { cellFile, CompileError, type CellSource } from './traceback';

interface EvaluatorSettings {
  readonly cwd: string;
  /** What cells see as `lq`, and import as our package. */
  readonly library: object;
  readonly magics: object;
  /** Further names that cells see, unless they declare their own. */
  readonly helpers?: object;
  readonly variables: Variables;
  readonly signals: Int32Array;
  publish(type: string, content: MessageContent): void;
}

/** Runs TypeScript cells: tslab checks and compiles them, and they run here, in the main thread. */
export class TypeScriptEvaluator {
  readonly hints = new HintTable();
  readonly cells: CellSource[] = [];
  private readonly compiler: CompilerClient;
  private readonly modules: Modules;
  /**
   * Variables whose cell failed before initialising them, each with that cell's execution count.
   */
  private readonly uninitialised = new Map<string, number>();
  /** The names that are in scope in every cell, such as `lq` and `require`. */
  private given?: Record<string, unknown>;

  constructor(private readonly settings: EvaluatorSettings) {
    this.compiler = new CompilerClient(settings.cwd);
    const provided = {
      'jupyterlab-liquer': settings.library,
      get tslab() {
        return tslabApi(settings.publish);
      }
    };
    this.modules = new Modules(settings.cwd, provided);
  }

  warmUp(): void {
    this.compiler.start();
  }

  /** Tell the compiler of a variable that was made without it. */
  declare(source: string): void {
    this.compiler.call('compile', source).catch(() => undefined);
  }

  complete(source: string, offset: number): Promise<ReturnType<Compiler['complete']>> {
    return this.compiler.call('complete', source, offset);
  }

  describe(source: string, offset: number): Promise<string | undefined> {
    return this.compiler.call('describe', source, offset);
  }

  isComplete(source: string): Promise<MessageContent> {
    return this.compiler.call('isComplete', source);
  }

  isFunction(source: string): Promise<boolean> {
    return this.compiler.call('isFunction', source);
  }

  /** Run `source`, which the user typed as `code`. Returns the value of its last expression. */
  async run(source: string, code: string, count: number): Promise<unknown> {
    const { variables } = this.settings;
    const { signal } = currentScope();
    let settle: ((hasFailed: boolean) => string[]) | undefined;
    let declared: readonly string[] = [];
    try {
      const compiled = await untilAborted(this.compile(source, code), signal);
      const { body, imports } = rewrite(compiled.javascript, compiled.names);
      declared = [
        ...compiled.names.values,
        ...imports.flatMap(({ names }) => names.map(({ local }) => local))
      ];
      this.modules.resetLoader();
      const imported = await untilAborted(
        this.import(imports, compiled.names.typedImports),
        signal
      );
      this.throwIfInterrupted();

      const shared = (this.given ??= this.commonNames());
      const bind = (own: Record<string, Binding>): void => {
        settle = variables.bind({ ...imported, ...own });
      };
      const given = {
        ...shared,
        __cell: { ...(shared.__cell as object), bind },
        [IMPORTS_OBJECT]: Object.create(null, imported)
      };
      const filename = cellFile(
        this.cells.push({ count, code, javascript: compiled.javascript }) - 1
      );
      const start = vm.runInThisContext(
        `(${Object.keys(given).join()}) => async () => { 'use strict'; ${body}\n}`,
        { filename }
      );
      const value = await untilAborted(this.runBreakable(start(...Object.values(given))), signal);
      settle!(false);
      return value;
    } catch (error) {
      const uninitialised = settle?.(true);
      (uninitialised ?? declared).forEach(name => this.uninitialised.set(name, count));
      if (uninitialised?.length !== 0)
        this.compiler.call('revert', uninitialised).catch(() => undefined);
      throw error;
    }
  }

  private async compile(source: string, code: string): Promise<CompiledCell> {
    const known = { variables: this.settings.variables.names(), globals: Object.keys(globalThis) };
    const compiled = await this.compiler.call('compile', source, known);
    if (!('diagnostics' in compiled)) {
      this.hints.add(compiled.hints);
      return compiled;
    }
    for (const diagnostic of compiled.diagnostics) {
      const name = diagnostic.missingName ?? '';
      if (this.uninitialised.has(name))
        diagnostic.message = `${name} is not defined: cell [${this.uninitialised.get(name)}] failed before it had a value.`;
    }
    throw new CompileError(compiled.diagnostics, code, compiled.source);
  }

  /** Loads a cell's imports. Each name is a live binding to its export, as in an ES module. */
  private async import(
    imports: readonly CellImport[],
    typedImports: readonly string[]
  ): Promise<Record<string, Binding>> {
    const bindings: Record<string, Binding> = {};
    for (const { id, names } of imports) {
      const module = await this.modules.load(id);
      for (const { local, exported } of names) {
        const get = (): unknown => {
          if (exported === undefined) return module;
          return exported === 'default' && !(exported in module) ? module : module[exported];
        };
        if (get() === undefined && !(exported! in module) && !typedImports.includes(local)) {
          const advice = didYouMean(exported!, Object.keys(module));
          throw new SyntaxError(`The module '${id}' has no export '${exported}'.${advice}`);
        }
        const set = (): never => {
          throw new TypeError(`${local} is an import, so it cannot be assigned`);
        };
        bindings[local] = { get, set };
      }
    }
    return bindings;
  }

  private commonNames(): Record<string, unknown> {
    const { cwd, library, magics, helpers, variables, signals } = this.settings;
    hideAdditions();
    const load = (id: string): Promise<unknown> => this.modules.load(String(id));
    // The code that rewrite.ts adds calls these, as members of `__cell`.
    const cell = {
      import: Object.assign(load, { meta: this.modules.meta }),
      earlier: (name: string) => variables.get(name),
      check: () => this.throwIfInterrupted(),
      resume: <T>(value: T): T => (this.throwIfInterrupted(), value),
      // Starts each `catch` block. Only an interrupt is thrown again; other cancellations, such as
      // a query's, are left for the user's code to handle.
      caught: () => {
        if (
          Atomics.load(signals, INTERRUPT_PENDING) ||
          currentScope().signal?.reason instanceof Interrupted
        )
          throw new Interrupted();
      }
    };
    return {
      ...helpers,
      lq: library,
      require: this.modules.requireFor(),
      setInterval: intervalUntilInterrupt,
      __dirname: cwd,
      __filename: path.join(cwd, 'notebook.ts'),
      __cell: cell,
      __interrupts: signals,
      [MAGIC_OBJECT]: magics,
      [VARIABLES_OBJECT]: variables.values
    };
  }

  private throwIfInterrupted(): void {
    if (Atomics.load(this.settings.signals, INTERRUPT_PENDING)) throw new Interrupted();
    currentScope().signal?.throwIfAborted();
  }

  /**
   * Starts the cell under vm's `breakOnSigint`. Until its first `await`, a SIGINT can then stop it
   * even inside a library, whose loops have no interrupt checks.
   */
  private runBreakable(work: () => Promise<unknown>): Promise<unknown> {
    const { signals } = this.settings;
    const runSync = (): Promise<unknown> => {
      Atomics.store(signals, BREAKABLE_RUN, this.cells.length);
      const result = work();
      Atomics.store(signals, BREAKABLE_RUN, 0);
      return result;
    };
    try {
      return vm.runInContext('runSync()', Object.assign(launchContext(), { runSync }), {
        breakOnSigint: true
      });
    } catch {
      Atomics.store(signals, BREAKABLE_RUN, 0);
      throw new Interrupted();
    }
  }
}

/** An interval ends with the cell that set it, if that is interrupted. */
function intervalUntilInterrupt(...parameters: Parameters<typeof setInterval>): NodeJS.Timeout {
  const timer = setInterval(...parameters);
  const { signal } = currentScope();
  if (signal) setMaxListeners(0, signal);
  signal?.addEventListener(
    'abort',
    () => signal.reason instanceof Interrupted && clearInterval(timer)
  );
  return timer;
}

let context: vm.Context | undefined;
const launchContext = (): vm.Context => (context ??= vm.createContext());

/** tslab's public module, with its `display` sending through us. */
function tslabApi(publish: EvaluatorSettings['publish']): unknown {
  const load = createRequire(__filename);
  load('tslab/dist/jupyter').lastWriteDisplayData = (content: MessageContent, isUpdate: boolean) =>
    publish(isUpdate ? 'update_display_data' : 'display_data', {
      metadata: {},
      ...content,
      data: rawBundle(content.data)
    });
  return load('tslab');
}
