// Reads the filters among a query's last steps, and changes them for a table's filter controls.
import { actionText } from '../tree';
import { COLUMN_FILTERS, FILTERS, lastSteps, ROW_KEEPING } from './table-steps';
import type { StepChange, TableStep } from './table-steps';

/** A filter step without its column: a verb and its values. */
export type Condition = readonly [verb: string, ...values: string[]];

/** One step, or the two that bound a column from both sides. */
export interface Filter {
  readonly steps: readonly TableStep[];
  /** The present name of the one column that it tests. */
  readonly column?: string;
}

interface Bounds {
  readonly low?: string;
  readonly high?: string;
  /** Whether `low`, or `high`, is itself excluded. */
  readonly isAbove?: boolean;
  readonly isBelow?: boolean;
}

const [LOWER, UPPER] = [
  ['geq', 'gt'],
  ['leq', 'lt']
];

/** The current name of the column that a filter step tests, if it tests exactly one. */
function columnOf({ verb, words, currentName: nameNow }: TableStep): string | undefined {
  const maxWords = { eq: 2, ne: 2, missing: 1, not_missing: 1 }[verb] ?? Infinity;
  const testsOneColumn =
    COLUMN_FILTERS.includes(verb) && words.length > 0 && words.length <= maxWords;
  return testsOneColumn ? nameNow(words[0]) : undefined;
}

/** The filters that act on the result's own rows, in the order of the query. */
export function filtersOf(steps: readonly string[]): Filter[] {
  const filters: Filter[] = [];
  for (const step of lastSteps(steps, ROW_KEEPING).reverse()) {
    if (!FILTERS.includes(step.verb)) continue;
    const [column, last] = [columnOf(step), filters.at(-1)];
    const isPair =
      column !== undefined &&
      last?.column === column &&
      LOWER.includes(last.steps.at(-1)!.verb) &&
      UPPER.includes(step.verb);
    filters.push({ column, steps: isPair ? [...filters.pop()!.steps, step] : [step] });
  }
  return filters;
}

const stepsOn = (steps: readonly string[], column: string): TableStep[] =>
  filtersOf(steps).flatMap(filter => (filter.column === column ? filter.steps : []));

export const conditionsOn = (steps: readonly string[], column: string): Condition[] =>
  stepsOn(steps, column).map(({ verb, words }) => [verb, ...words.slice(1)]);

/** Puts `by` where the last of the `old` steps stood, or at the end, and removes the old ones. */
function replaced(steps: readonly string[], old: readonly TableStep[], by: string[]): string[] {
  if (old.length === 0) return [...steps, ...by];
  return steps.flatMap((step, index) =>
    index === old.at(-1)!.index ? by : old.some(each => each.index === index) ? [] : step
  );
}

/** A change that replaces all of a column's filters with these conditions. */
export function filtering(column: string, conditions: readonly Condition[]): StepChange {
  return steps => {
    const old = stepsOn(steps, column);
    const name = old.at(-1)?.words[0] ?? column;
    const made = conditions.map(([verb, ...values]) => actionText(verb, name, ...values));
    return replaced(steps, old, made);
  };
}

/** A change that puts other steps, or none, in place of these filters. */
export function replacing(filters: readonly Filter[], ...by: string[]): StepChange {
  // Filters are found by their text, since their indexes may have changed since they were shown.
  const textOf = ({ verb, words }: TableStep): string => actionText(verb, ...words);
  return steps => {
    const wanted = filters.flatMap(filter => filter.steps.map(textOf));
    const isWanted = (step: TableStep): boolean =>
      wanted.includes(textOf(step)) && wanted.splice(wanted.indexOf(textOf(step)), 1).length > 0;
    return replaced(
      steps,
      filtersOf(steps)
        .flatMap(filter => filter.steps)
        .filter(isWanted),
      by
    );
  };
}

export const searchOf = (steps: readonly string[]): Filter | undefined =>
  filtersOf(steps).findLast(filter => filter.steps[0].verb === 'search');

/** A change that sets the text of the `search` step, or removes that step if the text is empty. */
export function searching(text: string): StepChange {
  return steps => {
    const old = searchOf(steps);
    return replacing(old ? [old] : [], ...(text ? [actionText('search', text)] : []))(steps);
  };
}

/** The conditions that keep a range. `boundsIn` reads them back. */
export function withinBounds({ low, high, isAbove, isBelow }: Bounds): Condition[] {
  if (low && high && !isAbove && !isBelow)
    return [low === high ? ['eq', low] : ['between', low, high]];
  return [
    ...(low ? [[isAbove ? 'gt' : 'geq', low] as const] : []),
    ...(high ? [[isBelow ? 'lt' : 'leq', high] as const] : [])
  ];
}

export function boundsIn(conditions: readonly Condition[]): Bounds {
  return conditions.reduce<Bounds>((bounds, [verb, first, second = first]) => {
    if (verb === 'eq' || verb === 'between') return { low: first, high: second };
    if (LOWER.includes(verb)) return { ...bounds, low: first, isAbove: verb === 'gt' };
    return UPPER.includes(verb) ? { ...bounds, high: first, isBelow: verb === 'lt' } : bounds;
  }, {});
}

/** The conditions that keep these values. `valuesIn` reads them back. */
export function amongValues(values: readonly string[]): Condition[] {
  if (values.length === 0) return [];
  const among: Condition = [values.length === 1 ? 'eq' : 'isin', ...values];
  // In a query, empty text also matches missing values, which were not asked for.
  return values.includes('') ? [among, ['not_missing']] : [among];
}

export const valuesIn = (conditions: readonly Condition[]): string[] =>
  conditions.findLast(([verb]) => verb === 'eq' || verb === 'isin')?.slice(1) ?? [];
