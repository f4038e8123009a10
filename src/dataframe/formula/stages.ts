import { LiquerError } from '../../base/errors';
import type { Finding } from '../../base/finding';
import { columnOf, type Column } from '../../plan/column';
import { aggregate, at, type Expression } from '../../plan/expression';
import type { Plan, WindowCall } from '../../plan/plan';
import { sizeOf } from '../../plan/size';
import { columnsIn, mapColumns, mapExpressions, operandsOf } from '../../plan/walk';
import { findingFrom, type Log, type WarningDetails } from '../../runtime/log';
import { DataFrame, type Field } from '../dataframe';
import { findAllLosses } from '../verbs/convert';
import { aggregatesOf } from '../verbs/group';

/** An expression with more nodes than this gets a column of its own before it is used again. */
const MAX_REUSED_SIZE = 64;
/** The same for one that must stay in its branch of a choice, if it can. */
const MAX_SIZE_IN_BRANCH = 20_000;
const NO_PARTITION: readonly Expression[] = [];

/** Whether some values may make it fail, as a bad text makes a cast. */
const mayFail = (value: Expression): boolean =>
  (value.kind === 'call' && /^(builtin|error|nearest_integer)$/.test(value.name)) ||
  operandsOf(value).some(mayFail);

/** One plan node: a window if it has a partition, and else a projection. */
interface Stage {
  readonly partition?: readonly Expression[];
  /** What it computes, by the position of its column in `frame`. */
  readonly columns: Map<number, Expression | WindowCall>;
}

/** Work that waits for `runChecks`, and the subject that it was asked for. */
type Deferred<T> = T & { readonly subject?: string };

/**
 * A frame, and the helper columns that a formula adds on the way to its result: one for each window
 * call, and one for each large subexpression. A stage is a plan node that adds such columns. Stages
 * let windows nest, and keep the SQL's size proportional to the formula's.
 */
export class Stages {
  /** The keys after `by`, which are the windows' PARTITION BY. */
  partition: readonly Expression[] = [];
  readonly log: Log;
  /** In `each`, the column that `_` now stands for. */
  subject?: string;
  private branches = 0;
  private order?: Expression;
  private built?: DataFrame;
  private readonly stages: Stage[] = [];
  private readonly stageOf = new Map<number, Stage>();
  private readonly added = new Map<string, Expression>();
  private readonly checks = new Map<unknown, Deferred<{ work: () => Promise<void> }>>();
  private readonly doubts: Deferred<{ value: Expression; warn: () => void }>[] = [];
  private readonly conversions: Deferred<{ text: Field; converted: Expression; what: string }>[] =
    [];

  constructor(
    private readonly input: DataFrame,
    log: Log
  ) {
    this.built = input;
    this.log = {
      info: (message: string, finding?: Finding) => log.info(message, finding),
      warn: (message: string, details?: WarningDetails) => {
        const [finding, { subject }] = [this.aboutInput(findingFrom(details)), this];
        if (subject === undefined || finding.column === subject) log.warn(message, finding);
        else log.warn(`For "${subject}": ${message}`, { column: subject, ...finding });
      }
    };
  }

  /** Run `work` with `_` standing for a column, which its errors and warnings then name. */
  async about<T>(subject: string | undefined, work: () => T | Promise<T>): Promise<T> {
    this.subject = subject;
    try {
      return await work();
    } catch (error) {
      if (subject !== undefined && error instanceof LiquerError) {
        error.message = `For "${subject}": ${error.message}`;
        error.inUrlForm &&= `For "${subject}": ${error.inUrlForm}`;
      }
      throw error;
    } finally {
      this.subject = undefined;
    }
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
    const added = (index: number): Column => columnOf(`\0${index}`, '');
    return (this.built ??= new DataFrame(
      planOf(this.input.plan, this.stages),
      Array.from(
        { length: this.input.plan.width + this.added.size },
        (_, index) => this.input.columns[index] ?? added(index)
      )
    ));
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
    return this.add(value, [value]);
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
    return this.add(call, reads, partition);
  }

  /** Put off a check that needs a query until `runChecks`, when the whole formula is known to be valid. */
  check(work: () => Promise<void>): void {
    this.checks.set(work, { work, subject: this.subject });
  }

  /** `check`, for one that is the same for all columns of `each`, and is known by `key`. */
  checkOnce(key: string, work: () => Promise<void>): void {
    this.checks.set(key, { work });
  }

  /** A log for doubts about a field's type, which do not arise if it has no values. */
  logUnlessEmpty({ value }: Field): Log {
    return {
      info: this.log.info,
      warn: (message: string, details?: WarningDetails) => {
        const warn = (): void => this.log.warn(message, findingFrom(details));
        this.doubts.push({ value, warn, subject: this.subject });
      }
    };
  }

  /** Warn if a conversion of text gives missing values. */
  checkConversion(text: Field, converted: Expression, what: string): void {
    this.conversions.push({ text, converted, what, subject: this.subject });
  }

  /** All doubts share one scan, and so do all conversions. */
  async runChecks(): Promise<void> {
    const { checks, doubts, conversions } = this;
    for (const { subject, work } of checks.values()) await this.about(subject, work);
    const counting = doubts.map(({ value }) => aggregate('count', [value]));
    const counts = doubts.length > 0 ? await aggregatesOf(this.frame, counting) : [];
    for (const [index, { subject, warn }] of doubts.entries())
      if (Number(counts[index]) > 0) await this.about(subject, warn);
    const losses = await findAllLosses(
      this.frame,
      conversions.map(({ text, converted }) => [text, converted])
    );
    for (const [index, { subject, text, what }] of conversions.entries()) {
      const lost = losses[index];
      if (lost)
        await this.about(subject, () =>
          this.log.warn(
            `${lost.count} value(s) of "${text.column.name}" are not ${what} and count as missing, such as "${lost.example}".`,
            { code: 'values-lost', column: text.column.name }
          )
        );
    }
  }

  /**
   * Add a column, unless the same one exists. It joins the first stage of its kind that comes after
   * all that it reads, so that a formula needs no more stages for many columns than for one.
   */
  private add(
    item: Expression | WindowCall,
    reads: readonly Expression[],
    partition?: readonly Expression[]
  ): Expression {
    const key = JSON.stringify([item, partition]);
    if (!this.added.has(key)) {
      const { stages } = this;
      const needed = new Set(reads.flatMap(columnsIn).map(index => this.stageOf.get(index)));
      const first = stages.findLastIndex(stage => needed.has(stage)) + 1;
      let stage = stages.slice(first).find(each => each.partition === partition);
      if (!stage) stages.splice(first, 0, (stage = { partition, columns: new Map() }));
      const index = this.input.plan.width + this.added.size;
      stage.columns.set(index, item);
      this.stageOf.set(index, stage);
      this.added.set(key, at(index));
      this.built = undefined;
    }
    return this.added.get(key)!;
  }
}

/** The stages as plan nodes, with the columns put back in the order in which they were added. */
function planOf(input: Plan, stages: readonly Stage[]): Plan {
  const all = (width: number): Expression[] =>
    Array.from({ length: width }, (_, index) => at(index));
  const places = all(input.width);
  const placed = (value: Expression): Expression => mapColumns(value, index => places[index]);
  let plan = input;
  for (const { partition, columns } of stages) {
    const [items, start] = [[...columns.values()], plan.width];
    const node = { input: plan, width: start + items.length };
    plan = partition
      ? mapExpressions({ ...node, kind: 'window', partition, calls: items as WindowCall[] }, placed)
      : {
          ...node,
          kind: 'project',
          values: [...all(start), ...(items as Expression[]).map(placed)]
        };
    [...columns.keys()].forEach((index, offset) => (places[index] = at(start + offset)));
  }
  const isInOrder = places.every((place, index) => columnsIn(place)[0] === index);
  return isInOrder ? plan : { kind: 'project', input: plan, values: places, width: plan.width };
}
