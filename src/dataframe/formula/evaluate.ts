// Formulas, as `derive`, `filter` and `summarize` take them. parser.ts makes a tree of the text,
// and this file turns that into a plan's expression. It can call only what operators.ts, sql/ and
// functions/ list and what duckdb/ admits, so a formula cannot reach files. Those check their
// operands' types with operands.ts, and add the helper columns that they need through stages.ts.
import { ArgumentError, findingOf, LiquerError } from '../../base/errors';
import type { Finding } from '../../base/finding';
import { columnOf, WIDE_INTEGER } from '../../plan/column';
import { literal } from '../../plan/expression';
import { mapAggregates } from '../../plan/walk';
import { isPlaceholder } from '../../query/formula-items';
import { formulaName, formulaText } from '../../query/formula-tokens';
import type { Log } from '../../runtime/log';
import { currentScope } from '../../runtime/scope';
import type { DataFrame, Field } from '../dataframe';
import { fieldAt } from '../nested/paths';
import type { Blanks } from './blanks';
import { withGroupLimit } from './duckdb/sizes';
import { findOperation } from './functions';
import { BLANK, isNull, NULL } from './operands';
import { hintForName, hintForOption } from './hints';
import type { Operation } from './operation';
import { COMPARISONS } from './operators';
import { applyWithClauses, type EvaluatedClause } from './sql/clauses';
import { Stages } from './stages';
import { isClause, type Formula } from './tree';

export type Call = Formula & { kind: 'apply' };
export type Name = Formula & { kind: 'word' | 'quoted' };

/** These compute each operand only for the rows that need it. */
const CHOICES = ['if', 'case of', 'coalesce'];
/** In these, a text that is also a column's name is still meant as text. */
const OF_TEXTS = ['||', 'typed text', 'interval of'];

/** Map one item at a time, since each may add stages that the next one builds on. */
export async function mapSequentially<T, R>(
  items: readonly T[],
  work: (item: T) => Promise<R>
): Promise<R[]> {
  const results: R[] = [];
  for (const item of items) results.push(await work(item));
  return results;
}

/** Evaluates the formulas of one step for each row of a frame. */
export class Evaluator {
  readonly stages: Stages;
  private readonly paths = new Map<string, Field | undefined>();

  constructor(
    protected readonly frame: DataFrame,
    readonly source: string,
    log: Log,
    private readonly blanks: Blanks = new Map()
  ) {
    this.stages = new Stages(frame, log);
  }

  /**
   * `isCompared` says that the formula is a side of a comparison, where an unknown name may be text
   * that lacks its quotes.
   */
  evaluate(formula: Formula, isCompared = false): Promise<Field> {
    return this.atAsync(formula, async () => {
      if (formula.kind === 'apply') return this.namedByFormula(formula, await this.call(formula));
      if (formula.kind === 'word' || formula.kind === 'quoted')
        return this.name(this.withSubject(formula as Name), isCompared);
      const sql = formula.kind === 'text' ? 'VARCHAR' : numberType(formula.text);
      return { column: columnOf(formula.text, sql), value: literal(formula.text, sql) };
    });
  }

  /** In `each`, `_` stands for a column. */
  private withSubject(name: Name): Name {
    const { subject } = this.stages;
    return subject !== undefined && isPlaceholder(name)
      ? { ...name, kind: 'quoted', text: subject + name.text.slice(1) }
      : name;
  }

  /**
   * Evaluate a key after `by`. A column's name in single quotes is refused, since that constant
   * would put all rows in one group.
   */
  key(formula: Formula): Promise<Field> {
    this.refuseQuotedColumn(formula);
    return this.evaluate(formula);
  }

  /**
   * The operator or function that a call names. A named argument, as in `round(x, digits = 2)`, is
   * refused with a hint.
   */
  private operationOf(formula: Call): Promise<Operation> {
    return this.atAsync(formula, async () => {
      for (const operand of /^(if|case of|and|or|not)$/.test(formula.name)
        ? []
        : formula.operands.slice(1)) {
        const left = operand.kind === 'apply' && operand.name === '=' && operand.operands[0];
        const hint = left && left.kind === 'word' && hintForOption(left.text, this.frame);
        if (hint) throw new LiquerError(hint);
      }
      const clauses = formula.operands.filter(isClause);
      const { name, operands, start, end } = formula;
      const count = operands.length - clauses.length;
      const operation = await findOperation(name, count, this.source.slice(start, end));
      if (clauses.length > 0 && operation.kind !== 'statistic')
        throw new LiquerError(
          `${formula.name}() is no statistic, so it takes no distinct, order by or filter. Those go with one such as sum or count.`
        );
      return operation;
    });
  }

  /** The outermost statistics of some formulas. What they hold is computed for each row. */
  async statisticsIn(formulas: readonly Formula[]): Promise<Call[]> {
    const found = await mapSequentially(formulas, async formula => {
      if (formula.kind !== 'apply') return [];
      const { kind } = await this.operationOf(formula);
      if (kind === 'statistic') return [formula];
      if (kind === 'scalar') return this.statisticsIn(formula.operands);
      const error = new LiquerError(
        `${formula.name}() gives a value for each row. Put it inside a statistic, or in a derive step.`
      );
      throw this.toArgumentError(error.withFinding({ code: 'needs-statistic' }), formula);
    });
    return found.flat();
  }

  /**
   * Apply a call to its operands. A statistic's result still holds bare aggregates, which the
   * caller must put in a window or a group.
   */
  apply(formula: Call): Promise<Field> {
    const work = (): Promise<Field> => this.applyToOperands(formula);
    return CHOICES.includes(formula.name) ? this.stages.inBranches(work) : work();
  }

  private async applyToOperands(formula: Call): Promise<Field> {
    const operation = await this.operationOf(formula);
    const values = formula.operands.filter(operand => !isClause(operand));
    const [first, ...others] = values;
    const isDescending =
      first?.kind === 'apply' && first.name === 'desc' && first.operands.length === 1;
    const [given, apply] =
      isDescending && operation.descending
        ? [[first.operands[0], ...others], operation.descending]
        : [values, operation.apply];
    if (first && operation.kind !== 'scalar') this.refuseQuotedColumn(given[0]);
    else if (
      first &&
      !OF_TEXTS.includes(formula.name) &&
      given.every(({ kind }) => kind === 'text' || kind === 'number')
    )
      return this.applyToConstants(formula, operation);
    const operands = await mapSequentially(given, async operand => {
      const field = await this.evaluate(operand, Object.hasOwn(COMPARISONS, formula.name));
      return { ...field, value: this.stages.reusable(field.value) };
    });
    const clauses = await mapSequentially(
      formula.operands.filter(isClause),
      async ({ name, operands: [operand] }): Promise<EvaluatedClause> => [
        name,
        operand && (await this.key(operand))
      ]
    );
    return this.atAsync(formula, () =>
      clauses.length > 0
        ? applyWithClauses(this.stages, operation, operands, clauses)
        : apply(this.stages, ...operands)
    );
  }

  /**
   * Run `work`, and point its error at this part of the formula, unless it already points at a
   * smaller part.
   */
  at<T>(formula: Formula, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw this.toArgumentError(error, formula);
    }
  }

  /** `at`, for work that may read rows. */
  private async atAsync<T>(formula: Formula, work: () => T | Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      currentScope().signal?.throwIfAborted();
      throw this.toArgumentError(error, formula);
    }
  }

  private toArgumentError(error: unknown, { start, end }: Formula): unknown {
    if (!(error instanceof LiquerError) || error instanceof ArgumentError) return error;
    const placed = new ArgumentError(error.message, this.source, { start, end });
    if (error.finding.code !== 'invalid') placed.withFinding(this.stages.aboutInput(error.finding));
    return placed.wordedForUrl(error.inUrlForm ?? error.message);
  }

  /** Evaluate a call for each row. A statistic becomes a window over the row's group. */
  protected async call(formula: Call): Promise<Field> {
    const field = await this.apply(formula);
    if ((await this.operationOf(formula)).kind !== 'statistic') return field;
    const { stages } = this;
    const value = mapAggregates(field.value, call =>
      stages.window({ call: withGroupLimit(stages, formula.name, call) })
    );
    return { ...field, value };
  }

  /** Evaluate a name. `null`, `true` and `false` are constants, unless a column has that name. */
  protected async name({ kind, text }: Name, isCompared: boolean): Promise<Field> {
    const word = kind === 'word' && !this.frame.has(text) ? text.toLowerCase() : '';
    if (word === 'null') return NULL;
    if (word === 'true' || word === 'false')
      return { column: columnOf(word, 'BOOLEAN'), value: literal(word, 'BOOLEAN') };
    if (!this.paths.has(text))
      this.paths.set(text, await fieldAt(this.frame, text, this.stages.log));
    try {
      const field = this.paths.get(text) ?? this.frame.field(text);
      // A path into a column with no values comes back as a null literal.
      if (field.value.kind === 'literal') return { ...field, value: BLANK };
      return this.blanks.get(text) ?? field;
    } catch (error) {
      const hint = kind === 'word' && hintForName(text, this.frame);
      if (hint) throw new LiquerError(`No column "${text}". ${hint}`).withFinding(findingOf(error));
      if (kind === 'word' && !isCompared) throw error;
      throw new LiquerError(
        `${(error as LiquerError).message} If it is text, put it in single quotes: ${formulaText(text)}`
      ).withFinding(findingOf(error));
    }
  }

  /** What to say of a text that is a column's name, and so was likely meant as the column. */
  private quotedColumn(formula: Formula): { advice: string; finding: Finding } | undefined {
    if (formula.kind !== 'text' || !this.frame.has(formula.text)) return undefined;
    return {
      advice: `${formulaText(formula.text)} in single quotes is text. For the column, write ${formulaName(formula.text)}`,
      finding: { code: 'quoted-column', column: formula.text }
    };
  }

  private refuseQuotedColumn(formula: Formula): void {
    const quoted = this.quotedColumn(formula);
    const { start, end } = formula;
    if (quoted)
      throw new ArgumentError(quoted.advice, this.source, { start, end }).withFinding(
        quoted.finding
      );
  }

  /**
   * Apply a call whose operands are all constants, as in `'my price' > 2`. If the first is a
   * column's name, that is a warning, or the error if the call fails.
   */
  private async applyToConstants(formula: Call, operation: Operation): Promise<Field> {
    const [first] = formula.operands;
    try {
      const operands = await mapSequentially(formula.operands, operand => this.evaluate(operand));
      const field = await this.atAsync(formula, () => operation.apply(this.stages, ...operands));
      const quoted = this.quotedColumn(first);
      if (quoted) this.stages.log.warn(quoted.advice, quoted.finding);
      return field;
    } catch (error) {
      this.refuseQuotedColumn(first);
      throw error;
    }
  }

  /** Name a result after its formula's text, which is how messages refer to it. */
  private namedByFormula({ start, end }: Formula, field: Field): Field {
    return isNull(field)
      ? field
      : { ...field, column: { ...field.column, name: this.source.slice(start, end) } };
  }
}

function numberType(digits: string): string {
  if (/^-?\d{1,18}$/.test(digits)) return 'BIGINT';
  return /^-?\d{1,38}$/.test(digits) ? WIDE_INTEGER : 'DOUBLE';
}
