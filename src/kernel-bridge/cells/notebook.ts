// cells/ decides what running a cell does, and `Notebook` drives it. kernel-lines.ts first takes
// out shell commands (run by shell.ts) and timers. translate.ts turns the magics into TypeScript,
// unless the cell is only queries. magic-steps.ts and query-lines.ts evaluate the magics,
// variables.ts holds what cells declare, and display-function.ts is their `display`.
import { Chart } from '../../chart/chart';
import { DataFrame } from '../../dataframe/dataframe';
import { frameNamed, originOf } from '../../dataframe/held-frames';
import { changesDefinitions, givesMessage } from '../../query/sql-outline';
import { holeValueOf } from '../../engine/commands/hole-values';
import type { Engine } from '../../engine/engine';
import { withScope } from '../../runtime/scope';
import type { State } from '../../engine/state/state';
import { TO_CONSOLE } from '../../runtime/log';
import type { MimeBundle } from '../../protocol/outputs';
import { withoutQuery } from '../../base/errors';
import { parseCell } from '../../query/editing/magics';
import { actionText } from '../../query/tree';
import { Display } from '../display/display';
import type { Output } from '../messaging/output';
import {
  literalQueries,
  sqlParts,
  sqlToTypeScript,
  toTypeScript,
  type LiteralQuery
} from './translate';
import {
  checkName,
  evaluateLines,
  evaluateSql,
  messageBundle,
  runShellMagic,
  runTemplate,
  type ShellMagics
} from './magic-steps';
import type { QueryLine } from './query-lines';
import { displayFunction, DisplayHandle } from './display-function';
import { KERNEL_MAGICS, prepareCell, Timers, withTimers, type PreparedCell } from './kernel-lines';
import { TypeScriptEvaluator } from '../typescript/evaluator';
import { describeError, type ErrorContent } from '../typescript/traceback';
import { Variables } from './variables';
import { Views } from '../display/views';

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

/** Asks the user for a line of text, and waits for it. */
type Ask = (prompt: string, isPassword: boolean) => string;

/** One notebook's state, and what running a cell does to it. */
export class Notebook {
  readonly variables = new Variables();
  readonly views = new Views();
  readonly display: Display;
  readonly typescript: TypeScriptEvaluator;
  private readonly timers = new Timers();
  private unnamedCount = 0;
  /** What the magic at the end of the running cell gave. */
  private result?: MimeBundle;

  constructor(
    readonly engine: Engine,
    library: object,
    readonly shellMagics: ShellMagics,
    private readonly output: Output,
    signals: Int32Array,
    ask: Ask
  ) {
    this.display = new Display(engine, this.views, frame => this.shownQueryOf(frame));
    // Translated cells call these as `__lq.value(…)` and so on; see translate.ts.
    const magics = {
      value: async (lines: QueryLine[]) => this.unshownValue(await this.evaluate(lines)),
      show: async (lines: QueryLine[]) => output.display((await this.evaluateAndShow(lines))[1]),
      result: async (lines: QueryLine[]) => {
        const [state, bundle] = await this.evaluateAndShow(lines);
        // As the body of a loop, the last magic runs many times. Show each earlier result.
        if (this.result) output.display(this.result);
        this.result = bundle;
        return state.get();
      },
      sql: (parts: unknown[]) => this.withProgress(() => this.runSql(parts)),
      shell: runShellLine,
      startTimer: () => this.timers.start(),
      stopTimer: () => this.timers.stop()
    };
    this.typescript = new TypeScriptEvaluator({
      cwd: engine.cwd,
      library,
      magics,
      helpers: { display: displayFunction(this.display, output), ...promptFunctions(ask) },
      variables: this.variables,
      signals,
      publish: (type, content) => output.publish(type, content)
    });
    engine.host = this.variables;
    engine.registry.findHints = (name, parameters) => this.typescript.hints.find(name, parameters);
  }

  /** Run a cell. Returns what it shows as its result. */
  async run(typed: string, count: number): Promise<MimeBundle | undefined> {
    const prepared = this.prepare(typed);
    for (const line of prepared.leading) await runShellLine([line]);
    try {
      return await this.runPrepared(prepared, typed, count);
    } finally {
      this.timers.stopAll();
    }
  }

  prepare(typed: string): PreparedCell {
    return prepareCell(typed, name => name in this.variables.values);
  }

  private async runPrepared(
    { code, timed }: PreparedCell,
    typed: string,
    count: number
  ): Promise<MimeBundle | undefined> {
    const cell = parseCell(code);
    if (cell.kind === 'code' && timed.length > 0)
      return this.runTypeScript(withTimers(toTypeScript(code, cell), timed), typed, count);
    if (timed.length > 0) this.timers.start();
    if (cell.kind === 'other')
      return runShellMagic(this.shellMagics, this.display, code, cell, KERNEL_MAGICS);
    if (cell.kind === 'template')
      return this.withProgress(() => runTemplate(this.display, code, cell));
    if (cell.kind !== 'code') checkName(code, cell, IDENTIFIER);
    if (cell.kind === 'sql') {
      const parts = sqlParts(code, cell);
      if (parts.length > 1)
        return this.runTypeScript(sqlToTypeScript(parts, cell.option), typed, count);
      if (changesDefinitions(parts[0]) || givesMessage(parts[0]))
        return this.runSqlOnce(parts, cell.option);
      const lines = [actionText('sql', parts[0].trimEnd())];
      return this.runQueries([{ lines, isShown: true, name: cell.option, keyword: 'var' }]).catch(
        withoutQuery
      );
    }
    const queries = literalQueries(code, cell);
    return queries
      ? this.runQueries(queries)
      : this.runTypeScript(toTypeScript(code, cell), typed, count);
  }

  describe(error: unknown): ErrorContent {
    return describeError(error, this.typescript.cells);
  }

  private async runTypeScript(
    source: string,
    code: string,
    count: number
  ): Promise<MimeBundle | undefined> {
    try {
      const value = await this.typescript.run(source, code, count);
      // What `command(…)` and `display(…)` return is not worth showing.
      const isCommand =
        typeof value === 'function' && this.engine.registry.all().some(({ fn }) => fn === value);
      if (value === undefined || isCommand || value instanceof DisplayHandle) return this.result;
      return await this.withProgress(() => this.display.ofValue(value));
    } finally {
      this.result = undefined;
    }
  }

  /** Runs SQL with `${…}` values: a dataframe is used as a table, and others are bound. */
  private async runSql(parts: unknown[]): Promise<DataFrame> {
    const state = await evaluateSql(this.engine, parts, part =>
      part instanceof DataFrame ? this.nameOf(part) : undefined
    );
    return this.unshownValue(state) as DataFrame;
  }

  /**
   * Runs SQL that changes tables or gives a message. Its result is shown as a variable's and not as
   * a query's, since exploring or saving it must not run the statements again.
   */
  private async runSqlOnce([script]: string[], name: string): Promise<MimeBundle> {
    const frame = await this.withProgress(() => this.runSql([script]));
    if (name) {
      this.variables.assign(name, frame);
      this.typescript.declare(`var ${name}: ${typeOf(frame)} = null as any;`);
    }
    if (!givesMessage(script)) return this.withProgress(() => this.display.ofValue(frame));
    return messageBundle(frame);
  }

  /** Runs a cell that holds only queries, without waiting for the compiler. */
  private async runQueries(queries: LiteralQuery[]): Promise<MimeBundle | undefined> {
    let result: MimeBundle | undefined;
    for (const { lines, isShown, name, keyword } of queries) {
      const query = lines.map(line => [line]);
      if (result) this.output.display(result);
      let state: State;
      [state, result] = isShown
        ? await this.evaluateAndShow(query)
        : [await this.evaluate(query), undefined];
      if (!name) continue;
      const value = isShown ? state.get() : this.unshownValue(state);
      this.variables.assign(name, value);
      this.typescript.declare(`${keyword} ${name}: ${typeOf(value)} = null as any;`);
    }
    return result;
  }

  /** The value of a result that is only assigned. Its warnings have no output, so are printed. */
  private unshownValue(state: State): unknown {
    printWarnings(state);
    return state.get();
  }

  private withProgress<T>(work: () => Promise<T>): Promise<T> {
    return this.output.withProgress(onProgress => withScope({ onProgress }, work));
  }

  private stateOf(lines: QueryLine[]): Promise<State> {
    return evaluateLines(this.engine, lines, value =>
      holeValueOf(value, held => (held instanceof DataFrame ? this.queryOf(held) : undefined))
    );
  }

  private evaluate(lines: QueryLine[]): Promise<State> {
    return this.withProgress(async () => this.stateOf(lines));
  }

  private evaluateAndShow(lines: QueryLine[]): Promise<[State, MimeBundle]> {
    return this.withProgress(async () => {
      const state = await this.stateOf(lines);
      const bundle = await this.display.ofState(state);
      if (!(state.data instanceof DataFrame || state.data instanceof Chart)) printWarnings(state);
      return [state, bundle];
    });
  }

  /**
   * The query to show with a dataframe: `var NAME` if a variable holds it, or else the query that
   * made it, if one did. Steps of that query that read unnamed frames are expanded likewise.
   */
  private shownQueryOf(frame: DataFrame): string {
    const isHeld = this.variables.names().some(name => this.variables.get(name) === frame);
    const origin = isHeld ? undefined : originOf(frame);
    if (origin === undefined) return this.queryOf(frame);
    return origin.replace(/(?<=^|~X~\/)var-(\w+)/g, (step, name: string) => {
      const input = frameNamed(name);
      return input ? this.shownQueryOf(input) : step;
    });
  }

  private queryOf(frame: DataFrame): string {
    return actionText('var', this.nameOf(frame));
  }

  /** A variable that holds the dataframe. If none does, one is made. */
  private nameOf(frame: DataFrame): string {
    let name = this.variables.names().find(known => this.variables.get(known) === frame);
    if (name === undefined) this.variables.assign((name = `_df${++this.unnamedCount}`), frame);
    return name;
  }
}

async function runShellLine(line: readonly unknown[]): Promise<void> {
  return (await import('./shell')).runShellLine(line);
}

/** The `prompt` and `confirm` that cells see, which work as in a browser and in Deno. */
function promptFunctions(ask: Ask): object {
  const spaced = (message: unknown): string => String(message).replace(/(?<=\S)$/, ' ');
  return {
    prompt(message = '', given: string | { default?: string; password?: boolean } = {}): string {
      const options = typeof given === 'string' ? { default: given } : given;
      return ask(spaced(message), options.password === true) || (options.default ?? '');
    },
    confirm: (message = ''): boolean =>
      /^\s*y(es)?\s*$/i.test(ask(`${spaced(message)}[y/N] `, false))
  };
}

/** For a result that is not shown, or whose output has no place for warnings. */
function printWarnings(state: State): void {
  state.warnings.forEach(TO_CONSOLE.warn);
}

function typeOf(value: unknown): string {
  if (value instanceof DataFrame) return 'lq.DataFrame';
  if (value instanceof Chart) return 'lq.Chart';
  return ['string', 'number', 'boolean', 'bigint'].includes(typeof value) ? typeof value : 'any';
}
