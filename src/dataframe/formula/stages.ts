import type { Finding } from '../../base/finding';
import { columnOf, type Column } from '../../plan/column';
import { aggregate, allOf, at, isMissing, not, type Expression } from '../../plan/expression';
import type { Plan, WindowCall } from '../../plan/plan';
import { sizeOf } from '../../plan/size';
import { columnsIn, partsOf } from '../../plan/walk';
import { findingFrom, type Log, type WarningDetails } from '../../runtime/log';
import { DataFrame, type Field } from '../dataframe';
import { findLosses } from '../verbs/convert';
import { aggregatesOf } from '../verbs/group';

/** An expression with more nodes than this gets a column of its own before it is used again. */
const MAX_REUSED_SIZE = 64;
/** The same for one that must stay in its branch of a choice, if it can. */
const MAX_SIZE_IN_BRANCH = 20_000;
const NO_PARTITION: readonly Expression[] = [];

/** Whether some values may make it fail, as a bad text makes a cast. */
const mayFail = (value: Expression): boolean =>
  partsOf(value).some(
    part => part.kind === 'call' && /^(builtin|error|nearest_integer)$/.test(part.name)
  );

/**
 * A frame, and the helper columns that a formula adds on the way to its result: one for each window
 * call, and one for each large subexpression. A stage is a plan node that adds such columns. Stages
 * let windows nest, and keep the SQL's size proportional to the formula's.
 */
export class Stages {
  /** The keys after `by`, which are the windows' PARTITION BY. */
  partition: readonly Expression[] = [];
  readonly log: Log;
  private plan: Plan;
  private branches = 0;
  private order?: Expression;
  private readonly added = new Map<string, Expression>();
  private readonly checks: (() => Promise<void>)[] = [];
  private readonly conversions: { text: Field; converted: Expression; what: string }[] = [];

  constructor(
    private readonly input: DataFrame,
    log: Log
  ) {
    this.plan = input.plan;
    this.log = {
      info: (message: string, finding?: Finding) => log.info(message, finding),
      warn: (message: string, details?: WarningDetails) =>
        log.warn(message, this.aboutInput(findingFrom(details)))
    };
  }

  /**
   * A finding without its column and steps, unless the input has that column. An operand such as
   * `upper(city)` is named by its formula, and no step could be run on that name.
   */
  aboutInput(finding: Finding): Finding {
    const { code, column } = finding;
    return column === undefined || code === 'unknown-column' || this.input.has(column)
      ? finding
      : { code };
  }

  /** The input's columns, then the added ones. */
  get frame(): DataFrame {
    const { input, plan } = this;
    if (plan === input.plan) return input;
    const added = (index: number): Column => columnOf(`\0${index}`, '');
    const columns = Array.from(
      { length: plan.width },
      (_, index) => input.columns[index] ?? added(index)
    );
    return new DataFrame(plan, columns);
  }

  /**
   * An expression that is cheap to repeat: the value itself if it is small, or else a new column
   * that holds it.
   */
  reusable(value: Expression, maxSize = MAX_REUSED_SIZE): Expression {
    const size = sizeOf(value);
    if (size <= maxSize) return value;
    // A column is computed for all rows, even those that a test keeps from the branch.
    if (this.branches > 0 && size <= MAX_SIZE_IN_BRANCH && mayFail(value)) return value;
    return this.add(value, [value], last => {
      const values =
        last?.kind === 'project'
          ? last.values
          : Array.from({ length: this.plan.width }, (_, index) => at(index));
      return {
        kind: 'project',
        input: last?.kind === 'project' ? last.input : this.plan,
        values: [...values, value],
        width: values.length + 1
      };
    });
  }

  /** Run `work`, which builds a choice such as `if`, whose parts are each computed for some rows only. */
  async inBranches<T>(work: () => Promise<T>): Promise<T> {
    this.branches++;
    return work().finally(() => this.branches--);
  }

  /** What a statistic such as `first` orders the rows by. Usually their number in the whole table. */
  rowOrder(): Expression {
    return (
      this.order ?? this.window({ call: aggregate('row_number'), order: 'rows' }, NO_PARTITION)
    );
  }

  /** Run `work` with another `rowOrder`. */
  async inOrder<T>(order: Expression | undefined, work: () => T | Promise<T>): Promise<T> {
    this.order = order;
    try {
      return await work();
    } finally {
      this.order = undefined;
    }
  }

  /** Add a column for a window call, and return the expression that reads it. */
  window(call: WindowCall, partition = this.partition): Expression {
    const reads = [
      call.call,
      ...partition,
      ...(typeof call.order === 'object' ? [call.order] : [])
    ];
    return this.add([call, partition], reads, last => {
      const width = this.plan.width + 1;
      return last?.kind === 'window' && last.partition === partition
        ? { ...last, calls: [...last.calls, call], width }
        : { kind: 'window', input: this.plan, partition, calls: [call], width };
    });
  }

  /** Put off a check that needs a query until `runChecks`, when the whole formula is known to be valid. */
  check(work: () => Promise<void>): void {
    this.checks.push(work);
  }

  /** A log for doubts about a field's type, which do not arise if it has no values. */
  logUnlessEmpty({ value }: Field): Log {
    return {
      info: this.log.info,
      warn: (message: string, details?: WarningDetails) =>
        this.check(async () => {
          const present = this.frame.filter(not(isMissing(value))).slice(0, 1);
          if ((await present.count()) > 0) this.log.warn(message, findingFrom(details));
        })
    };
  }

  /** Warn if a conversion of text gives missing values. */
  checkConversion(text: Field, converted: Expression, what: string): void {
    this.conversions.push({ text, converted, what });
  }

  async runChecks(): Promise<void> {
    for (const check of this.checks) await check();
    const { frame, conversions } = this;
    if (conversions.length === 0) return;
    // One pass, however many conversions there are.
    const losses = await aggregatesOf(
      frame,
      conversions.map(({ text, converted }) =>
        aggregate('count', [], allOf([not(isMissing(text.value)), isMissing(converted)]))
      )
    );
    for (const [index, { text, converted, what }] of conversions.entries()) {
      const lost = Number(losses[index]) > 0 && (await findLosses(frame, text, converted));
      if (lost)
        this.log.warn(
          `${lost.count} value(s) of "${text.column.name}" are not ${what} and count as missing, such as "${lost.example}".`,
          { code: 'values-lost', column: text.column.name }
        );
    }
  }

  /**
   * Add a column, unless one with the same `identity` exists. `extend` returns the new plan. It is
   * given the last stage if the column may join that stage, which it may if it reads none of that
   * stage's new columns.
   */
  private add(
    identity: unknown,
    reads: readonly Expression[],
    extend: (last?: Plan) => Plan
  ): Expression {
    const key = JSON.stringify(identity);
    if (!this.added.has(key)) {
      const { plan } = this;
      const isOurs =
        plan !== this.input.plan && (plan.kind === 'project' || plan.kind === 'window');
      const canJoin = isOurs && reads.flatMap(columnsIn).every(index => index < plan.input.width);
      this.plan = extend(canJoin ? plan : undefined);
      this.added.set(key, at(this.plan.width - 1));
    }
    return this.added.get(key)!;
  }
}
