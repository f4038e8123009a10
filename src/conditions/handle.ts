// Reads a conditions table from code, run by run.
import type { Row } from '../dataframe/dataframe';
import { currentContext, CommandContext } from '../engine/evaluation/context';
import type { Engine } from '../engine/engine';
import { TO_CONSOLE } from '../runtime/log';
import { intervalText, parsePoint, pointOf } from './interval';
import type { CalibrationSet, Span } from './set';

/**
 * Which calibration set and table a handle reads.
 *
 * @example
 * const options: lq.HandleOptions = { purpose: 'PRODUCTION', version: 'v1_1', table: 'TrkGain' };
 * const gains = lq.conditionsHandle(options);
 */
export interface HandleOptions {
  /** With `version`, it names the calibration set. */
  purpose: string;
  /** Default: the highest. It is settled at the first `get`. */
  version?: string;
  /** The table's registered name, such as `TrkGain`. */
  table: string;
  /** Text files that override or extend the database. */
  overrides?: readonly string[];
}

/**
 * One table of a calibration set, for a loop over events. `R` is the type of its rows.
 *
 * @example
 * const gains = lq.conditionsHandle<{ gain: number }>({ purpose: 'PRODUCTION', table: 'TrkGain' });
 * for (const run of [1000, 1001]) console.log((await gains.get(run))[0].gain, gains.interval);
 */
export class ConditionsHandle<R = Row> {
  private opened?: { set: CalibrationSet; timeline: Span[] };
  private current?: { span: Span; rows: readonly Readonly<R>[] };

  /** @internal */
  constructor(
    private readonly options: HandleOptions,
    private readonly engine: Engine
  ) {}

  /** The interval in which the rows of the last `get` are valid. */
  get interval(): string | undefined {
    return this.current && intervalText(this.current.span);
  }

  /**
   * The rows at a run, which may also be text such as `'1034:5'`. While the interval stays the same,
   * it is the same list, and nothing is fetched.
   */
  async get(run: number | string, subrun?: number): Promise<readonly Readonly<R>[]> {
    const point =
      typeof run === 'string' ? parsePoint(run, subrun?.toString()) : pointOf(run, subrun ?? 0);
    if (this.current && this.current.span.start <= point && point <= this.current.span.end)
      return this.current.rows;
    const { purpose, version = '', table, overrides } = this.options;
    const context = currentContext() ?? new CommandContext(this.engine, '');
    if (!this.opened) {
      const set = await (
        await import('./set')
      ).CalibrationSet.open(context, purpose, version, overrides);
      this.opened ??= { set, timeline: set.timeline(table) };
    }
    const { set, timeline } = this.opened;
    const span = set.spanAt(table, point, timeline);
    const [contents] = await set.contents(table, [span]);
    const frame = await (await import('./contents')).frameOf(contents, TO_CONSOLE);
    this.current = {
      span,
      rows: Object.freeze((await frame.rows<R>()).map(row => Object.freeze(row)))
    };
    return this.current.rows;
  }
}
