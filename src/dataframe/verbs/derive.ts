// A verb is a function from a dataframe to a dataframe, and commands/tables/ offers each as a step.
// Most only add nodes to the plan; the asynchronous ones may read rows to choose a type or to warn.
// compare.ts, common-type.ts and bins.ts are helpers that verbs, formulas and charts share.
//
// This file has `derive` and `filter`, which evaluate a formula for each row.
import type { Log } from '../../runtime/log';
import type { DataFrame, Field } from '../dataframe';
import { retryWithBlankColumns } from '../formula/blanks';
import { Evaluator, mapSequentially } from '../formula/evaluate';
import { conditionOperand } from '../formula/operands';
import { parseFormula } from '../formula/parser';
import { replacing } from './convert';
import { withoutNegativeZero } from '../../plan/expression';
import { meaning } from '../../plan/meaning';

/**
 * Evaluate `FORMULA [by KEYS]`. Returns the frame with the formula's helper columns, and what
 * `read` makes of the result.
 */
async function forEachRow<T>(
  frame: DataFrame,
  source: string,
  log: Log,
  read: (field: Field) => T
): Promise<[DataFrame, T]> {
  const { formula, keys } = parseFormula(source);
  return retryWithBlankColumns(frame, source, async blanks => {
    const evaluator = new Evaluator(frame, source, log, blanks);
    const { stages } = evaluator;
    stages.partition = (await mapSequentially(keys, key => evaluator.key(key.formula))).map(
      ({ value, column }) => stages.reusable(meaning(value, column))
    );
    const field = await evaluator.evaluate(formula);
    const value = evaluator.at(formula, () => read(field));
    await stages.runChecks();
    return [stages.frame, value];
  });
}

/** The frame with a column computed by a formula. */
export async function derive(
  frame: DataFrame,
  name: string,
  source: string,
  log: Log
): Promise<DataFrame> {
  const [staged, { column, value }] = await forEachRow(frame, source, log, field => field);
  const isCopy = staged === frame && value.kind === 'column';
  const fields = replacing(frame.fields, {
    column: { ...column, name },
    value: isCopy ? value : withoutNegativeZero(value, column)
  });
  return staged.project(fields);
}

/** The rows for which a formula is true. */
export async function filter(frame: DataFrame, source: string, log: Log): Promise<DataFrame> {
  const [staged, test] = await forEachRow(frame, source, log, conditionOperand);
  return staged === frame ? frame.filter(test) : staged.filter(test).project(frame.fields);
}
