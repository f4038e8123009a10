// Turns a parsed formula into an expression. Only the listed operations exist, so it cannot reach files.
import { ArgumentError, LiquerError } from '../../base/errors';
import { columnOf, WIDE_INTEGER } from '../../plan/column';
import { literal } from '../../plan/expression';
import { mapAggregates } from '../../plan/walk';
import { formulaText } from '../../query/formula-tokens';
import type { Log } from '../../runtime/log';
import type { DataFrame, Field } from '../dataframe';
import { findOperation } from './functions';
import { isNull, NULL } from './operands';
import type { Operation } from './operation';
import { COMPARISONS } from './operators';
import type { Formula } from './parser';
import { Stages } from './stages';

export type Call = Formula & { kind: 'apply' };
export type Name = Formula & { kind: 'word' | 'quoted' };

/** Evaluates the formulas of one step for each row of a frame. */
export class Evaluator {
  readonly stages: Stages;

  constructor(
    protected readonly frame: DataFrame,
    readonly source: string,
    log: Log
  ) {
    this.stages = new Stages(frame, log);
  }

  /** `isCompared` says that a name that is no column may have been meant as text. */
  evaluate(formula: Formula, isCompared = false): Field {
    return this.at(formula, () => {
      if (formula.kind === 'apply') return this.named(formula, this.call(formula));
      if (formula.kind === 'word' || formula.kind === 'quoted')
        return this.name(formula as Name, isCompared);
      const sql = formula.kind === 'text' ? 'VARCHAR' : numberType(formula.text);
      return { column: columnOf(formula.text, sql), value: literal(formula.text, sql) };
    });
  }

  operationOf(formula: Call): Operation {
    return this.at(formula, () => findOperation(formula.name, formula.operands.length));
  }

  /** A call's own result. That of a statistic still holds its aggregates. */
  apply(formula: Call): Field {
    const operation = this.operationOf(formula);
    const operands = formula.operands.map(operand => {
      const field = this.evaluate(operand, Object.hasOwn(COMPARISONS, formula.name));
      return { ...field, value: this.stages.small(field.value) };
    });
    return this.at(formula, () => operation.apply(this.stages, ...operands));
  }

  /** Point a fault at the innermost part of the formula that it is about. */
  at<T>({ start, end }: Formula, work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof LiquerError) || error instanceof ArgumentError) throw error;
      throw new ArgumentError(error.message, this.source, { start, end }).wordedForUrl(
        error.inUrlForm ?? error.message
      );
    }
  }

  /** For a row, a statistic is that of the row's group. */
  protected call(formula: Call): Field {
    const field = this.apply(formula);
    if (this.operationOf(formula).kind !== 'statistic') return field;
    return { ...field, value: mapAggregates(field.value, call => this.stages.window({ call })) };
  }

  /** A column of one of these names comes before the constant. */
  protected name({ kind, text }: Name, isCompared: boolean): Field {
    const word = kind === 'word' && !this.frame.has(text) ? text.toLowerCase() : '';
    if (word === 'null') return NULL;
    if (word === 'true' || word === 'false')
      return { column: columnOf(word, 'BOOLEAN'), value: literal(word, 'BOOLEAN') };
    try {
      return this.frame.field(text);
    } catch (error) {
      if (kind === 'word' && !isCompared) throw error;
      throw new LiquerError(
        `${(error as LiquerError).message} If it is text, put it in single quotes: ${formulaText(text)}`
      );
    }
  }

  /** Messages call a result by its formula. */
  private named({ start, end }: Formula, field: Field): Field {
    return isNull(field)
      ? field
      : { ...field, column: { ...field.column, name: this.source.slice(start, end) } };
  }
}

function numberType(digits: string): string {
  if (/^-?\d{1,18}$/.test(digits)) return 'BIGINT';
  return /^-?\d{1,38}$/.test(digits) ? WIDE_INTEGER : 'DOUBLE';
}
