import { DataFrame, type Field } from '../../dataframe/dataframe';
import { columnOf } from '../../plan/column';
import { allOf, at, conjunctsOf, type Expression } from '../../plan/expression';
import type { Plan } from '../../plan/plan';
import { isRemote } from '../../plan/properties';
import { columnsIn, mapColumns } from '../../plan/walk';

interface FilteredPlan {
  readonly base: Plan;
  /** For each column of the result, its index in the base. */
  readonly baseIndexes: readonly number[];
  /** The filters' conditions, split at `and`, in terms of the base's columns. */
  readonly tests: readonly Expression[];
}

/** The conditions on one column of the result, or with no `column`, all the remaining ones. */
export interface Filter {
  readonly test: Expression;
  readonly column?: number;
}

const unsplit = (base: Plan): FilteredPlan => ({
  base,
  baseIndexes: Array.from({ length: base.width }, (_, index) => index),
  tests: []
});

/**
 * Peels the last filters, sorts and choices of columns off a plan. It stops at a formula, which
 * could fail on the rows that an earlier filter left out.
 */
function splitFilters(plan: Plan): FilteredPlan {
  if (plan.kind === 'sort') return splitFilters(plan.input);
  if (plan.kind === 'filter' && plan.input.kind !== 'window') {
    const inner = splitFilters(plan.input);
    const test = mapColumns(plan.test, index => at(inner.baseIndexes[index]));
    return { ...inner, tests: [...inner.tests, ...conjunctsOf(test)] };
  }
  if (plan.kind === 'project' && plan.values.every(value => value.kind === 'column')) {
    const inner = splitFilters(plan.input);
    return {
      ...inner,
      baseIndexes: plan.values.map(value => inner.baseIndexes[columnsIn(value)[0]])
    };
  }
  return unsplit(plan);
}

/**
 * A result split into a base table and the filters on it. A column's summary needs the rows that
 * pass the other columns' filters but not its own, so that it shows what its own filter leaves out.
 */
export class Filtered {
  /** The same plan for every result that differs only in its last filters, sorts and choice of columns. */
  readonly base: DataFrame;
  private readonly split: FilteredPlan;

  constructor(private readonly result: DataFrame) {
    const { plan } = result;
    // A remote table keeps its filters: without them, the database might read a huge table.
    this.split = isRemote(plan)
      ? unsplit(plan.kind === 'sort' ? plan.input : plan)
      : splitFilters(plan);
    const { base } = this.split;
    const unnamed = Array.from({ length: base.width }, (_, index) => columnOf(String(index), ''));
    this.base = new DataFrame(base, unnamed);
  }

  /** The filters but those on these columns, in the order of their first steps. */
  filters(...ignored: number[]): Filter[] {
    const tests = this.split.tests.filter(test => !ignored.some(each => this.isOn(test, each)));
    const columns = tests.map(test => {
      const column = this.split.baseIndexes.indexOf(columnsIn(test)[0]);
      return column >= 0 && this.isOn(test, column) ? column : -1;
    });
    return [...new Set(columns)].map(column => ({
      test: allOf(tests.filter((_, index) => columns[index] === column)),
      column: column < 0 ? undefined : column
    }));
  }

  baseIndexOf(column: number): number {
    return this.split.baseIndexes[column];
  }

  /** A column of the result, as it is read from the base. */
  field(column: number): Field {
    return { column: this.result.columns[column], value: at(this.baseIndexOf(column)) };
  }

  /** The conditions that read only this column, as one, if there are any. */
  ownTest(column: number): Expression | undefined {
    const own = this.split.tests.filter(test => this.isOn(test, column));
    return own.length > 0 ? allOf(own) : undefined;
  }

  /** The rows that pass every filter but those on these columns. */
  without(...columns: number[]): DataFrame {
    const tests = this.split.tests.filter(test => !columns.some(each => this.isOn(test, each)));
    return tests.length > 0 ? this.base.filter(allOf(tests)) : this.base;
  }

  private isOn(test: Expression, column: number): boolean {
    const read = columnsIn(test);
    return read.length > 0 && read.every(index => index === this.baseIndexOf(column));
  }
}
