import { LiquerError, withoutQuery } from '../../base/errors';
import { Chart } from '../../chart/chart';
import { DataFrame } from '../../dataframe/dataframe';
import { nameOfFrame } from '../../dataframe/held-frames';
import { holeValueOf } from '../../engine/commands/hole-values';
import type { Engine } from '../../engine/engine';
import type { State } from '../../engine/state/state';
import type { MimeBundle } from '../../protocol/outputs';
import { parseCell, splitExpressions, type Cell } from '../../query/editing/magics';
import type { HoleValue } from '../../query/holes';
import { changesDefinitions, givesMessage } from '../../query/sql-outline';
import { actionText } from '../../query/tree';
import {
  checkName,
  evaluateLines,
  evaluateSql,
  messageBundle,
  runShellMagic,
  runTemplate,
  type ShellMagics
} from '../cells/magic-steps';
import { sqlParts } from '../cells/translate';
import { Display } from '../display/display';
import { Views } from '../display/views';
import { isTagged, type Sent, type Values } from './values';

const IDENTIFIER = /^[\p{ID_Start}_]\p{ID_Continue}*$/u;

/** What a magic gives: a value, what to show, and a variable to bind. */
interface Outcome {
  value?: Sent;
  bundle?: MimeBundle;
  /** The warnings that the bundle does not show, for Python to print. */
  warnings?: readonly string[];
  name?: string;
}

/** Each line of the magic's query, or its statement: text and expressions, alternately. */
function partsOf(code: string, cell: Cell): string[][] {
  if (cell.kind === 'sql') return [sqlParts(code, cell)];
  const lines =
    cell.kind === 'query' ? cell.lines : cell.kind === 'code' ? [cell.magics[0].query] : [];
  return lines.map(line =>
    splitExpressions(code, line).map(({ start, end }) => code.slice(start, end))
  );
}

/** The Python expressions in a magic's `${…}`, in order. */
export function expressionsIn(code: string): string[] {
  return partsOf(code, parseCell(code)).flatMap(parts =>
    parts.filter((_, index) => index % 2 === 1)
  );
}

/** Runs a Python notebook's magics, one at a time, with the values of their expressions. */
export class PythonMagics {
  readonly views = new Views();
  readonly display: Display;
  /** The queries that results are shown with. */
  private readonly queries = new WeakMap<DataFrame, string>();
  private readonly bundles = new WeakMap<DataFrame, { key: string; bundle: MimeBundle }>();

  constructor(
    readonly engine: Engine,
    readonly shellMagics: ShellMagics,
    private readonly values: Values
  ) {
    this.display = new Display(
      engine,
      this.views,
      frame => this.queries.get(frame) ?? actionText('var', nameOfFrame(frame))
    );
  }

  async run(code: string, given: Sent[], isShown: boolean): Promise<Outcome> {
    const { engine, display } = this;
    const cell = parseCell(code);
    if (cell.kind === 'other')
      return { bundle: await runShellMagic(this.shellMagics, display, code, cell) };
    if (cell.kind === 'template') return { bundle: await runTemplate(display, code, cell) };
    if (cell.kind !== 'code') checkName(code, cell, IDENTIFIER);
    // The parser takes `//` for a comment, but a Python user means division. Refuse it, so that the
    // rest of the line is not silently dropped.
    else if (/^\s+\/\//.test(code.slice(cell.magics[0].query.end)))
      throw new LiquerError(
        'A query has no //. Write floor(a / b) to divide, or # for a comment.'
      ).withFinding({ code: 'floor-division' });
    const name = (cell.kind !== 'code' && cell.option) || undefined;
    let next = 0;
    const lines = partsOf(code, cell).map(parts =>
      parts.map((part, index) => (index % 2 === 0 ? part : given[next++]))
    );
    if (cell.kind === 'sql') return { name, ...(await this.runSql(lines[0], name)) };
    const state = await evaluateLines(engine, lines, value => this.holeOf(value as Sent));
    return { name, ...(await this.outcomeOf(state, isShown)) };
  }

  async outcomeOf(state: State, isShown: boolean): Promise<Outcome> {
    const { data, warnings, query } = state;
    const bundle = isShown ? await this.bundleOf(state) : undefined;
    if (data instanceof DataFrame && state.filename === undefined) this.queries.set(data, query);
    const showsWarnings = isShown && (data instanceof DataFrame || data instanceof Chart);
    return {
      value: this.values.encode(data, state),
      bundle,
      warnings: showsWarnings ? [] : warnings
    };
  }

  /** A query that gives the same frame again came from the cache, so its first rows are the same too. */
  private async bundleOf(state: State): Promise<MimeBundle> {
    const { data, query, warnings } = state;
    if (!(data instanceof DataFrame)) return this.display.ofState(state);
    const key = JSON.stringify([query, warnings, this.views.add(data)]);
    if (this.bundles.get(data)?.key !== key)
      this.bundles.set(data, { key, bundle: await this.display.ofState(state) });
    return this.bundles.get(data)!.bundle;
  }

  private async runSql(parts: Sent[], name?: string): Promise<Outcome> {
    const script = parts[0] as string;
    if (parts.length === 1 && !changesDefinitions(script) && !givesMessage(script)) {
      const state = await this.engine
        .evaluate(actionText('sql', script.trimEnd()))
        .catch(withoutQuery);
      return this.outcomeOf(state, true);
    }
    const tableName = (part: unknown): string | undefined =>
      isTagged(part) && part.$ === 'variable' ? part.name : undefined;
    const bound = parts.map(part => (tableName(part) ? part : this.values.decode(part)));
    const state = await evaluateSql(this.engine, bound, tableName);
    // Shown as a variable's, since exploring or saving it must not run the statements again.
    const frame = state.get() as DataFrame;
    if (name) this.queries.set(frame, actionText('var', name));
    const isMessage = parts.length === 1 && givesMessage(script);
    return {
      value: this.values.encode(frame, state),
      bundle: await (isMessage ? messageBundle(frame) : this.display.ofValue(frame)),
      warnings: state.warnings
    };
  }

  /** Dates and decimals go in as Python spells them, so no digit or offset is lost. */
  private holeOf(sent: Sent): HoleValue {
    if (Array.isArray(sent)) return { kind: 'list', items: sent.map(item => this.holeOf(item)) };
    if (isTagged(sent)) {
      if (sent.$ === 'variable') return { kind: 'link', query: actionText('var', sent.name) };
      if (sent.$ === 'date') return { kind: 'text', text: sent.text.replace(/T00:00:00$/, '') };
      if (sent.$ === 'decimal') return { kind: 'number', text: sent.text };
      if (sent.$ === 'dict' || sent.$ === 'bytes')
        throw new LiquerError(
          `\${…} in a query takes text, a number, a boolean, a date, a list or a dataframe, not ${sent.$}`
        );
    }
    return holeValueOf(this.values.decode(sent), () => undefined);
  }
}
