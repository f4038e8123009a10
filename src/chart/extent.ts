// The range that a figure's marks cover, for setting its axes and for drawing it as an image.
import type { Attributes } from '../protocol/figure';

export type AxisName = 'x' | 'y';

const BOX_PARTS = ['lowerfence', 'q1', 'median', 'q3', 'upperfence'];

/** The axis along which a trace's bars or boxes grow: y, unless it is horizontal. */
export const valueAxisOf = (trace: Attributes): AxisName => (trace.orientation === 'h' ? 'x' : 'y');

/** For each stacked trace, the height at which each of its marks starts. */
export function stackBasesOf(
  traces: readonly Attributes[],
  layout: Attributes
): Map<Attributes, number[]> {
  const bases = new Map<Attributes, number[]>();
  const heights = new Map<string, number>();
  for (const trace of traces) {
    const isBar = trace.type === 'bar';
    if (!(isBar ? ['stack', 'relative'].includes(layout.barmode) : trace.stackgroup)) continue;
    const [places, amounts] = valueAxisOf(trace) === 'y' ? [trace.x, trace.y] : [trace.y, trace.x];
    const stacked = amounts.map((amount: number | null, index: number) => {
      const key = `${trace.xaxis} ${isBar && Number(amount) < 0} ${places?.[index] ?? index}`;
      const base = heights.get(key) ?? 0;
      heights.set(key, base + Number(amount));
      return base;
    });
    bases.set(trace, stacked);
  }
  return bases;
}

/** The values that the traces reach along an axis, with stacks, error bars and whiskers. */
export function valuesAlong(
  traces: readonly Attributes[],
  layout: Attributes,
  name: AxisName
): unknown[] {
  const bases = stackBasesOf(traces, layout);
  const reached = traces.flatMap((trace): unknown[] => {
    const values: (number | null)[] =
      trace[name] ?? (name === 'x' ? [...(trace.y?.keys() ?? [])] : []);
    if (valueAxisOf(trace) !== name) return values;
    if (trace.type === 'box')
      return [...values.flat(), ...BOX_PARTS.flatMap(part => trace[part] ?? [])];
    const base = bases.get(trace);
    const errors = trace[`error_${name}`];
    if (!base && !errors?.array) return values;
    return values.flatMap((value, index) => {
      if (typeof value !== 'number') return [value];
      const top = value + (base?.[index] ?? 0);
      return errors?.array
        ? [top, top - (errors.arrayminus ?? errors.array)[index], top + errors.array[index]]
        : [top];
    });
  });
  return reached.filter(value => value !== null && value !== undefined);
}

export function extremesOf(numbers: readonly number[]): [number, number] {
  return numbers.reduce<[number, number]>(
    ([low, high], number) =>
      Number.isFinite(number) ? [Math.min(low, number), Math.max(high, number)] : [low, high],
    [Infinity, -Infinity]
  );
}
