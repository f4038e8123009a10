import { createRequire } from 'node:module';
import path from 'node:path';
import vm from 'node:vm';
import { currentScope, untilAborted } from '../../runtime/scope';
import { BREAKABLE_STRETCH, INTERRUPT_PENDING, Interrupted } from '../messaging/interrupt';
import { MAGIC_OBJECT } from '../cells/translate';
import type { Binding, Variables } from '../cells/variables';
import type { MessageContent } from '../messaging/wire';
import type { Compiler } from './compiler';
import { CompilerClient } from './compiler-client';
import { HintTable } from './hints';
import { Modules } from './modules';
import { rewrite } from './rewrite';
import { cellFile, CompileError, type CellSource } from './traceback';
import { VARIABLES_OBJECT } from './transform';

interface EvaluatorSettings {
  readonly cwd: string;
  /** What cells see as `lq`, and import as our package. */
  readonly library: object;
  readonly magics: object;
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
  private readonly provided: Record<string, unknown>;

  constructor(private readonly settings: EvaluatorSettings) {
    this.compiler = new CompilerClient(settings.cwd);
    this.provided = {
      'jupyterlab-liquer': settings.library,
      get tslab() {
        return tslabApi(settings.publish);
      }
    };
    this.modules = new Modules(settings.cwd, this.provided);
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
    const compiled = await this.compiler.call('compile', source);
    if ('diagnostics' in compiled) throw new CompileError(compiled.diagnostics, code, source);
    this.hints.add(compiled.hints);
    const { body, imports } = rewrite(compiled.javascript);
    const modules = [];
    for (const id of imports) modules.push(await this.modules.load(id));
    this.check();

    const { library, magics, variables, signals } = this.settings;
    let settle = (): void => undefined;
    const cell = {
      modules,
      load: (id: string) => this.modules.load(id),
      check: () => this.check(),
      bind: (bindings: Record<string, Binding>) => (settle = variables.bind(bindings))
    };
    const given = {
      lq: library,
      require: this.require(),
      __cell: cell,
      __interrupts: signals,
      [MAGIC_OBJECT]: magics,
      [VARIABLES_OBJECT]: variables.values
    };
    const filename = cellFile(
      this.cells.push({ count, code, javascript: compiled.javascript }) - 1
    );
    const start = vm.runInThisContext(
      `(${Object.keys(given).join()}) => async () => { 'use strict'; ${body}\n}`,
      { filename }
    );
    variables.codeHasRun();
    try {
      return await untilAborted(
        this.breakable(start(...Object.values(given))),
        currentScope().signal
      );
    } finally {
      settle();
    }
  }

  private check(): void {
    if (Atomics.load(this.settings.signals, INTERRUPT_PENDING)) throw new Interrupted();
    currentScope().signal?.throwIfAborted();
  }

  /** Until its first `await`, a SIGINT can stop the cell even inside a library. */
  private breakable(work: () => Promise<unknown>): Promise<unknown> {
    const { signals } = this.settings;
    const stretch = (): Promise<unknown> => {
      Atomics.store(signals, BREAKABLE_STRETCH, this.cells.length);
      const result = work();
      Atomics.store(signals, BREAKABLE_STRETCH, 0);
      return result;
    };
    try {
      return vm.runInContext('stretch()', Object.assign(launcher(), { stretch }), {
        breakOnSigint: true
      });
    } catch {
      Atomics.store(signals, BREAKABLE_STRETCH, 0);
      throw new Interrupted();
    }
  }

  private require(): (id: string) => unknown {
    const local = createRequire(path.join(this.settings.cwd, 'notebook.js'));
    return Object.assign(
      (id: string) => (Object.hasOwn(this.provided, id) ? this.provided[id] : local(id)),
      local
    );
  }
}

let context: vm.Context | undefined;
const launcher = (): vm.Context => (context ??= vm.createContext());

/** tslab's public module, with its `display` sending through us. */
function tslabApi(publish: EvaluatorSettings['publish']): unknown {
  const load = createRequire(__filename);
  load('tslab/dist/jupyter').lastWriteDisplayData = (content: MessageContent, isUpdate: boolean) =>
    publish(isUpdate ? 'update_display_data' : 'display_data', { metadata: {}, ...content });
  return load('tslab');
}
