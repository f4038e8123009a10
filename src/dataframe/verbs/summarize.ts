import { ArgumentError, LiquerError } from '../../base/errors';
import { at, withoutNegativeZero } from '../../plan/expression';
import { formulaName } from '../../query/formula-tokens';
import { SILENT, type Log } from '../../runtime/log';
import type { DataFrame, Field } from '../dataframe';
import { retryWithBlankColumns, type Blanks } from '../formula/blanks';
import { Evaluator, mapSequentially, type Call, type Name } from '../formula/evaluate';
import { columnsAmong, parseSummary, resultsOf, type Result } from '../formula/items';
import type { NamedFormula } from '../formula/parser';
import { withFewWarnings } from '../many-warnings';
import { fieldAt } from '../nested/paths';
import { groupAll, rowCount } from './group';
import { meaning } from '../../plan/meaning';

const renamed = ({ column, value }: Field, name: string): Field => ({
  column: { ...column, name },
  value
});

/** `NAME = FORMULA, … [by KEYS]`: a row for each group. Rows that lack a key form a last one. */
export async function summarize(frame: DataFrame, source: string, log: Log): Promise<DataFrame> {
  const { items, keys } = parseSummary(source);
  const taken = [...columnsAmong(keys), ...keys.map(key => key.name)];
  const summary = { keys, items: items.map(item => resultsOf(item, frame, taken, source)) };
  const results = summary.items.flat();
  if (results.length + keys.length === 0)
    throw new LiquerError('No column fits the words after each').withFinding({
      code: 'no-column-fits'
    });
  refuseRepeats(results, source);
  return retryWithBlankColumns(
    frame,
    source,
    blanks => withFewWarnings(log, log => summaryOf(frame, summary, source, log, blanks)),
    results
  );
}

/** Two statistics of the same columns need suffixes to tell them apart. */
function refuseRepeats(results: readonly Result[], source: string): void {
  const seen = new Set<string>();
  const again = results.find(({ name }) => seen.has(name) || !seen.add(name));
  if (again?.subject !== undefined)
    throw new ArgumentError(
      `The result would have two columns named "${again.name}". Add a suffix, as in each COLUMNS as _max = max(_)`,
      source,
      { start: again.formula.start, end: again.formula.end }
    ).withFinding({ code: 'duplicate-column', column: again.name });
}

interface Summary {
  readonly keys: readonly NamedFormula[];
  /** The results of each item. */
  readonly items: readonly (readonly Result[])[];
}

/** Each statistic's column, by the column that `_` stood for in it. */
type Found = ReadonlyMap<Call, Map<string | undefined, Field>>;

/**
 * Works in two phases: the keys and the statistics' operands are evaluated for each row, and what
 * surrounds the statistics for each group.
 */
async function summaryOf(
  frame: DataFrame,
  summary: Summary,
  source: string,
  log: Log,
  blanks: Blanks
): Promise<DataFrame> {
  const rows = new Evaluator(frame, source, log, blanks);
  const keys = await mapSequentially(summary.keys, async ({ name, formula }) =>
    renamed(await rows.key(formula), name)
  );
  rows.stages.partition = keys.map(({ value, column }) =>
    rows.stages.reusable(meaning(value, column))
  );

  const calls: { call: Call; subject?: string }[] = [];
  const statistics: Field[] = [];
  for (const { formula, subject } of summary.items.flat())
    for (const call of await rows.statisticsIn([formula])) {
      calls.push({ call, subject });
      statistics.push(await rows.stages.about(subject, () => rows.apply(call)));
    }
  if (calls.length === 0) statistics.push(rowCount());
  const [byKeys, ofRows] = [keys, statistics].map((fields, part) =>
    fields.map((field, index) => renamed(field, `${part} ${index}`))
  );
  const grouped = groupAll(rows.stages.frame, byKeys, ofRows);

  const fields = keys.map(({ column }, index) => ({ column, value: at(index) }));
  const computed = grouped.fields.slice(keys.length);
  const found: Found = new Map(calls.map(({ call }) => [call, new Map()]));
  calls.forEach(({ call, subject }, index) => found.get(call)!.set(subject, computed[index]));
  const groups = new GroupEvaluator(grouped, source, log, { input: frame, found, earlier: fields });
  for (const results of summary.items) {
    const made = await mapSequentially(results, async ({ name, formula, subject }) => {
      const { column, value } = await groups.stages.about(subject, () => groups.evaluate(formula));
      return {
        column: { ...column, name },
        value: groups.stages.reusable(withoutNegativeZero(value, column))
      };
    });
    fields.push(...made);
  }
  const result = groups.stages.frame.project(fields);
  await rows.stages.runChecks();
  await groups.stages.runChecks();
  return result;
}

/** Evaluates what lies outside the statistics, for each group. Names are of keys and earlier results. */
class GroupEvaluator extends Evaluator {
  constructor(
    grouped: DataFrame,
    source: string,
    log: Log,
    private readonly known: {
      input: DataFrame;
      found: Found;
      earlier: readonly Field[];
    }
  ) {
    super(grouped, source, log);
  }

  protected override async call(formula: Call): Promise<Field> {
    const { found, earlier } = this.known;
    // A key with no name goes by its formula.
    const text = this.source.slice(formula.start, formula.end);
    return (
      found.get(formula)?.get(this.stages.subject) ??
      earlier.find(({ column }) => column.name === text) ??
      super.call(formula)
    );
  }

  protected override async name(formula: Name, isCompared: boolean): Promise<Field> {
    const { input, earlier } = this.known;
    const field = earlier.find(({ column }) => column.name === formula.text);
    if (field) return field;
    if (!input.has(formula.text) && !(await fieldAt(input, formula.text, SILENT)))
      return new Evaluator(input, this.source, this.stages.log).evaluate(formula, isCompared);
    const name = formulaName(formula.text);
    throw new LiquerError(
      `${name} has a value for each row, so it needs a statistic, such as mean(${name}), or a place after "by".`
    ).withFinding({ code: 'needs-statistic', column: formula.text });
  }
}
