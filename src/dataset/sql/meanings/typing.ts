// Instants, times, durations, lists and objects are often held as text, so that they keep their
// spelling. This folder lets a user's SQL compute with what they mean. uses.ts finds the columns
// that a statement computes with, and typed-columns.ts converts them and restores their spelling in
// the result. This file chooses which to convert, and falls back on text where the statement needs it.
import type { DataFrame } from '../../../dataframe/dataframe';
import { findingOf } from '../../../base/errors';
import type { Column } from '../../../plan/column';
import { hasManySpellings } from '../../../plan/meaning';
import type { Log } from '../../../runtime/log';
import type { Node } from '../syntax';
import { typedColumnsOf, zoneOf, type TypedColumn } from './typed-columns';

/** How many columns are tried as text one at a time, before all are. Each try costs a DESCRIBE. */
const MAX_TRIED = 8;

/** Gives the columns of the statement's result, or throws if DuckDB refuses it with these types. */
type Describe = (typed: readonly TypedColumn[]) => Promise<Column[]>;

interface Choice {
  readonly typed: readonly TypedColumn[];
  /** The result's columns, if choosing has found them already. */
  readonly columns?: Column[];
}

/** Which columns one statement sees in their own types. It is decided, and warned of, once. */
export class ColumnTyping {
  private choice?: Promise<Choice>;

  constructor(
    private readonly frames: Iterable<DataFrame>,
    /** The statement's tree, and then those of its views. */
    private readonly roots: readonly Node[],
    private readonly describe: Describe,
    private readonly log: Log
  ) {}

  async typed(): Promise<readonly TypedColumn[]> {
    return (await this.chosen()).typed;
  }

  /** The result's columns as DuckDB gives them, before any spelling is restored. */
  async resultColumns(): Promise<Column[]> {
    const { typed, columns } = await this.chosen();
    return columns ?? this.describe(typed);
  }

  /**
   * Run the statement, and if a value cannot be converted, run it again with all columns as text.
   * Only running shows some uses as text, such as a time that is compared with ''.
   */
  async retryingAsText<T>(run: () => Promise<T>): Promise<T> {
    const typed = await this.typed();
    try {
      return await run();
    } catch (error) {
      if (typed.length === 0 || findingOf(error).code !== 'conversion-failed') throw error;
      this.choice = Promise.resolve({ typed: [] });
      const result = await run().catch(() => Promise.reject(error));
      this.warnOfText(typed);
      return result;
    }
  }

  private chosen(): Promise<Choice> {
    return (this.choice ??= this.choose());
  }

  /** A column stays text if DuckDB refuses the statement otherwise, as it does with left(t, 10). */
  private async choose(): Promise<Choice> {
    const all = await typedColumnsOf(this.frames, this.roots, this.log);
    if (all.length === 0) return { typed: all };
    for (const asText of [[], ...all.slice(0, MAX_TRIED).map(one => [one]), all]) {
      const typed = all.filter(each => !asText.includes(each));
      const columns = await this.describe(typed).catch(() => undefined);
      if (!columns) continue;
      this.warnOfText(asText);
      if (typed.some(each => each.column.zone) && !zoneOf(typed))
        this.log.warn(
          'SQL takes days and hours in UTC here, not in the zones or offsets of the columns. Use AT TIME ZONE.',
          { code: 'sql-runs-in-utc' }
        );
      return { typed, columns };
    }
    // The statement is at fault whatever the types. Running it reports DuckDB's reason.
    return { typed: all };
  }

  private warnOfText(columns: readonly TypedColumn[]): void {
    for (const { name } of columns.map(each => each.column).filter(hasManySpellings))
      this.log.warn(
        `The statement uses "${name}" as text, so it is also compared and sorted as text there.`,
        { code: 'column-used-as-text', column: name }
      );
  }
}
