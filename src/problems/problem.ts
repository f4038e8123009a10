import type { Finding } from '../base/finding';
import { formatWord } from '../query/plain-words';

/**
 * Something that looks wrong in a table. `steps` has the one step that mends it; or several, if the
 * user must choose; or none, if any step would lose data.
 */
export interface Problem extends Finding {
  readonly code:
    'number' | 'date' | 'spelling' | 'placeholder' | 'empty' | 'constant' | 'duplicate';
  /** How many rows it concerns. */
  readonly rows: number;
  readonly example?: string;
}

/** A distinct value, and the number of rows that have it. */
export interface Counted {
  readonly text: string;
  readonly rows: number;
}

export const rowsOf = (values: readonly Counted[]): number =>
  values.reduce((sum, { rows }) => sum + rows, 0);

export const commonestFirst = (a: Counted, b: Counted): number =>
  b.rows - a.rows || (a.text < b.text ? -1 : 1);

/** A query has at most 100,000 characters, and its URL form is longer than the plain one. */
const MAX_STEP_LENGTH = 30_000;

/** Gathers the values that one `recode` would replace, in bounded memory. */
export class Recoding {
  private step: string;
  private rows = 0;
  private commonest?: Counted;

  constructor(
    private readonly code: 'spelling' | 'placeholder',
    private readonly column: string
  ) {
    this.step = `recode ${formatWord(column)}`;
  }

  add(old: Counted, by: string): void {
    this.rows += old.rows;
    if (old.rows > (this.commonest?.rows ?? 0)) this.commonest = old;
    if (this.step.length <= MAX_STEP_LENGTH)
      this.step += ` ${formatWord(old.text)} ${formatWord(by)}`;
  }

  get problem(): Problem | undefined {
    const { code, column, rows, step, commonest } = this;
    const steps = step.length <= MAX_STEP_LENGTH ? [step] : [];
    return commonest && { code, column, rows, example: commonest.text, steps };
  }
}
