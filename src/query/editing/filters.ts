// The filters among a query's last steps, and how they are changed.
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
  /** Whether the bound itself is left out. */
  readonly isAbove?: boolean;
  readonly isBelow?: boolean;
}

const [LOWER, UPPER] = [
  ['geq', 'gt'],
  ['leq', 'lt']
];

function columnOf({ verb, words, currentName: nameNow }: TableStep): string | undefined {
  const maxWords = { eq: 2, ne: 2, missing: 1, not_missing: 1 }[verb] ?? Infinity;
  const testsOneColumn =
    COLUMN_FILTERS.includes(verb) && words.length > 0 && words.length <= maxWords;
  return testsOneColumn ? nameNow(words[0]) : undefined;
}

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

/** The new steps stand where the last old one stood, or at the end. */
function replaced(steps: readonly string[], old: readonly TableStep[], by: string[]): string[] {
  if (old.length === 0) return [...steps, ...by];
  return steps.flatMap((step, index) =>
    index === old.at(-1)!.index ? by : old.some(each => each.index === index) ? [] : step
  );
}

/** Put these conditions in place of all that the column has. */
export function filtering(column: string, conditions: readonly Condition[]): StepChange {
  return steps => {
    const old = stepsOn(steps, column);
    const name = old.at(-1)?.words[0] ?? column;
    const made = conditions.map(([verb, ...values]) => actionText(verb, name, ...values));
    return replaced(steps, old, made);
  };
}

/** Put other steps, or none, in place of these filters. */
export function replacing(filters: readonly Filter[], ...by: string[]): StepChange {
  // They are found by what they say, since the steps may have changed since they were shown.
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

export function searching(text: string): StepChange {
  return steps => {
    const old = searchOf(steps);
    return replacing(old ? [old] : [], ...(text ? [actionText('search', text)] : []))(steps);
  };
}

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

export function amongValues(values: readonly string[]): Condition[] {
  if (values.length === 0) return [];
  const among: Condition = [values.length === 1 ? 'eq' : 'isin', ...values];
  // In a query, empty text also stands for a missing value.
  return values.includes('') ? [among, ['not_missing']] : [among];
}

export const valuesIn = (conditions: readonly Condition[]): string[] =>
  conditions.findLast(([verb]) => verb === 'eq' || verb === 'isin')?.slice(1) ?? [];
