// A verb is a function from a dataframe to a dataframe, and commands/tables/ offers each as a step.
// Most only add nodes to the plan; the asynchronous ones may read rows to choose a type or to warn.
// compare.ts, common-type.ts and bins.ts are helpers that verbs, formulas and charts share.
//
// This file has `derive` and `filter`, which evaluate a formula for each row.
import { at, withoutNegativeZero, type Expression } from '../../plan/expression';
import { meaning } from '../../plan/meaning';
import type { Log } from '../../runtime/log';
import type { DataFrame, Field } from '../dataframe';
import { retryWithBlankColumns } from '../formula/blanks';
import { Evaluator, mapSequentially } from '../formula/evaluate';
import { columnsAmong, parseAssignments, readsAny, resultsOf, type Result } from '../formula/items';
import { conditionOperand } from '../formula/operands';
import { parseFormula, type NamedFormula } from '../formula/parser';
import { withFewWarnings } from '../many-warnings';
import { replacing } from './convert';

async function partitionOf(
  evaluator: Evaluator,
  keys: readonly NamedFormula[]
): Promise<Expression[]> {
  const fields = await mapSequentially(keys, key => evaluator.key(key.formula));
  return fields.map(({ value, column }) => evaluator.stages.reusable(meaning(value, column)));
}

/**
 * The frame with the columns that `FORMULA, NAME = FORMULA, … [by KEYS]` computes. `name` is that of
 * the first, unless the text has it.
 *
 * Items share one projection until one reads what another made. The keys are those of the input, so
 * between projections their values travel in the plan, after the frame's columns.
 */
export async function derive(
  input: DataFrame,
  name: string | undefined,
  source: string,
  log: Log
): Promise<DataFrame> {
  const { items, keys } = parseAssignments(source, name);
  warnOfNamedKeys(keys, source, log);
  let frame = input;

  const add = (results: readonly Result[], isLast: boolean): Promise<DataFrame> =>
    retryWithBlankColumns(
      frame,
      source,
      blanks =>
        withFewWarnings(log, async log => {
          const evaluator = new Evaluator(frame, source, log, blanks);
          const { stages } = evaluator;
          stages.partition =
            frame === input
              ? await partitionOf(evaluator, keys)
              : keys.map((_, index) => at(frame.columns.length + index));
          const made = await mapSequentially(results, async ({ name, formula, subject }) =>
            stored(frame, name, await stages.about(subject, () => evaluator.evaluate(formula)))
          );
          await stages.runChecks();
          const fields = replacing(frame.fields, ...made);
          const values = [...fields.map(field => field.value), ...(isLast ? [] : stages.partition)];
          return stages.frame.derive(
            { kind: 'project', input: stages.frame.plan, values, width: values.length },
            fields.map(field => field.column)
          );
        }),
      results
    );

  for (let next = 0; next < items.length;) {
    const results = resultsOf(items[next++], frame, columnsAmong(keys), source);
    const names = new Set(results.map(result => result.name));
    for (; next < items.length && !items[next].each && !readsAny(items[next], names); next++) {
      results.push(items[next]);
      names.add(items[next].name);
    }
    frame = await add(results, next === items.length);
  }
  return frame;
}

/** A formula's result as a column. A mere copy of one of the frame's columns stays exact. */
function stored(frame: DataFrame, name: string, { column, value }: Field): Field {
  const isCopy = value.kind === 'column' && value.index < frame.columns.length;
  return {
    column: { ...column, name },
    value: isCopy ? value : withoutNegativeZero(value, column)
  };
}

/** In `a = sum(x) by shop, b = x * 2`, the last item is a key, though it looks like a new column. */
function warnOfNamedKeys(keys: readonly NamedFormula[], source: string, log: Log): void {
  const named = keys
    .slice(1)
    .find(({ formula }) => /=[\s(]*$/.test(source.slice(0, formula.start)));
  if (named)
    log.warn(
      `"${named.name}" comes after by, so it is a key, and makes no column. Put formulas before by, or leave out a key's name.`,
      { code: 'named-key' }
    );
}

/** The rows for which a formula is true. */
export async function filter(frame: DataFrame, source: string, log: Log): Promise<DataFrame> {
  const { formula, keys } = parseFormula(source);
  return retryWithBlankColumns(frame, source, async blanks => {
    const evaluator = new Evaluator(frame, source, log, blanks);
    const { stages } = evaluator;
    stages.partition = await partitionOf(evaluator, keys);
    const field = await evaluator.evaluate(formula);
    const test = evaluator.at(formula, () => conditionOperand(field));
    await stages.runChecks();
    const passing = stages.frame.filter(test);
    return stages.frame === frame ? passing : passing.project(frame.fields);
  });
}
