// The table of the functions that a plan can call. Each is a row (see row.ts) with its result type
// and its SQL in every dialect. The other files hold the rows, by topic. The functions that users
// write in formulas are built from these, in dataframe/formula/functions/.
import { NESTED_FUNCTIONS } from './nested';
import { NUMBER_FUNCTIONS } from './numbers';
import type { FunctionRow, Row } from './row';
import { STATISTIC_FUNCTIONS } from './statistics';
import { TEXT_FUNCTIONS } from './text';
import { TIME_FUNCTIONS } from './times';
import { VALUE_FUNCTIONS } from './values';
import { WINDOW_FUNCTIONS } from './windows';

function ofKind<Name extends string>(
  kind: FunctionRow['kind'],
  rows: Record<Name, Row>
): Record<Name, FunctionRow> {
  const entries = Object.entries<Row>(rows).map(([name, row]) => [name, { ...row, kind }]);
  return Object.fromEntries(entries);
}

const SCALARS = ofKind('scalar', {
  ...NUMBER_FUNCTIONS,
  ...TEXT_FUNCTIONS,
  ...TIME_FUNCTIONS,
  ...NESTED_FUNCTIONS,
  ...VALUE_FUNCTIONS
});
const STATISTICS = ofKind('statistic', STATISTIC_FUNCTIONS);
const WINDOWS = ofKind('window', WINDOW_FUNCTIONS);

export const FUNCTIONS = { ...SCALARS, ...STATISTICS, ...WINDOWS };
export type ScalarName = keyof typeof SCALARS;
export type StatisticName = keyof typeof STATISTICS;
export type WindowName = keyof typeof WINDOWS;
export type FunctionName = keyof typeof FUNCTIONS;

/** The SQL type of a call's result, given the types of its operands. */
export function resultOf(name: FunctionName, types: readonly string[]): string {
  const { result } = FUNCTIONS[name];
  return typeof result === 'string' ? result : result(...types);
}
