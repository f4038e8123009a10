// Plotly's axes, for one panel or a grid of them.
import { escapeLabel, type Attributes } from '../protocol/figure';
import { extremesOf, valuesAlong } from './extent';
import { limitsOf, timeOf, valueAt, type Axis, type Scale } from './scale';
import { formatCount } from './data/values';
import { durationHover, durationTicks } from './durations';

const DAY = 86_400_000;

/** An axis's attributes, and notes on the marks that it cannot show. */
export function axisLayout(
  axis: Axis,
  scale: Scale,
  traces: readonly Attributes[],
  layout: Attributes,
  isNarrow: boolean
): { attributes: Attributes; notes: string[] } {
  const { min, max } = limitsOf(scale, axis);
  const attributes: Attributes = {
    title: { text: escapeLabel(scale.title ?? axis.title) },
    type: scale.isLog ? 'log' : axis.type,
    automargin: true
  };
  if (axis.type === 'category') {
    if (axis.categories)
      Object.assign(attributes, { categoryorder: 'array', categoryarray: axis.categories });
    if (axis.isReversed) attributes.autorange = 'reversed';
    return { attributes, notes: [] };
  }
  const notes: string[] = [];
  const number = axis.type === 'date' ? timeOf : Number;
  const marks = traces.filter(trace => trace.meta !== 'trend');
  const reached = valuesAlong(marks, layout, scale.name).map(value => number(value));
  const [low, high] = extremesOf(scale.isLog ? reached.filter(value => value > 0) : reached);
  if (scale.isLog) {
    attributes.minorloglabels = 'complete';
    // D2 is 1, 2 and 5 in each decade. Plotly's own choice labels all nine digits.
    const decades = Math.log10((max ?? high) / (min ?? low));
    if (decades > 0.7)
      attributes.dtick = decades > (isNarrow ? 2 : 3) ? Math.ceil(decades / 8) : 'D2';
    // Each kind has already dropped rows that are not positive, but a bar's sum can still be.
    const hidden = marks
      .flatMap(trace => (trace.type === 'bar' || trace.fill ? trace[scale.name] : []))
      .filter(value => value !== null && value <= 0).length;
    if (hidden > 0)
      notes.push(
        `Left out: ${formatCount(hidden)} ${hidden > 1 ? 'values that are' : 'value that is'} not positive (log scale).`
      );
    else if (reached.some(value => value < 0))
      notes.push('What is not positive is cut off by the log scale.');
  }
  if (min !== undefined || max !== undefined) {
    attributes.range = [min, max].map(limit =>
      limit === undefined ? null : scale.isLog ? Math.log10(limit) : valueAt(limit, axis)
    );
    if (low < (min ?? -Infinity) || high > (max ?? Infinity))
      notes.push(`Some values lie outside the limits of the ${scale.name} axis.`);
  }
  const unit = axis.type === 'date' ? DAY : 1;
  const fromZero = marks.some(
    trace =>
      (trace.type === 'bar' || trace.fill || trace.stackgroup) &&
      (trace.orientation === 'h') === (scale.name === 'x')
  );
  const hasZero = fromZero && !scale.isLog;
  const ends = [
    min ?? (hasZero ? Math.min(0, low) : low),
    max ?? (hasZero ? Math.max(0, high) : high)
  ];
  const span = (ends[1] - ends[0]) / unit;
  if (axis.perSecond) {
    // A histogram's bar reaches half its width past its value, and a stacked mark shows its own.
    const widths = marks.flatMap(trace => (fromZero ? [] : (trace.width ?? [])));
    const overhang = scale.isLog ? 0 : Math.max(0, ...widths) / 2;
    const hovered = [...reached, ...traces.flatMap(trace => trace[scale.name] ?? [])];
    Object.assign(
      attributes,
      durationTicks([ends[0] - overhang, ends[1] + overhang], axis.perSecond, {
        ...scale,
        isNarrow
      }),
      durationHover(hovered, axis.perSecond)
    );
    delete attributes.dtick;
  } else if (axis.isWhole && !scale.isLog && span >= 0 && span <= 12)
    attributes.dtick = unit * (span > 5 && (isNarrow || axis.type === 'date') ? 2 : 1);
  return { attributes, notes };
}

/** How panels are laid out: a row of up to three, and then about a square. */
export function gridOf(count: number): { columns: number; rows: number } {
  const columns = count <= 3 ? count : Math.ceil(Math.sqrt(count));
  return { columns, rows: Math.ceil(count / columns) };
}

/** A panel's share of the plot, from the left and from the bottom. */
export function domainOf(panel: number, count: number): { x: number[]; y: number[] } {
  const { columns, rows } = gridOf(count);
  const stretch = (index: number, of: number, gap: number): number[] => {
    const size = (1 - gap * (of - 1)) / of;
    return [index * (size + gap), index * (size + gap) + size].map(end => Number(end.toFixed(4)));
  };
  return {
    x: stretch(panel % columns, columns, 0.15 / columns),
    y: stretch(rows - 1 - Math.floor(panel / columns), rows, 0.2 / rows)
  };
}

export const suffixOf = (panel: number): string => (panel === 0 ? '' : String(panel + 1));

/** Every panel's axes. They move together, and only the outer ones have labels. */
export function panelAxes(x: Attributes, y: Attributes, count: number): Attributes {
  if (count === 1) return { xaxis: x, yaxis: y };
  const { columns, rows } = gridOf(count);
  const axes: Attributes = {};
  for (let panel = 0; panel < count; panel++) {
    const [suffix, domain] = [suffixOf(panel), domainOf(panel, count)];
    const [column, row] = [panel % columns, Math.floor(panel / columns)];
    const [isLowest, isLeft] = [row === rows - 1 || panel + columns >= count, column === 0];
    const lastRow = count - (rows - 1) * columns;
    const hasXTitle = row === rows - 1 && column === Math.floor((lastRow - 1) / 2);
    const hasYTitle = isLeft && row === Math.floor((rows - 1) / 2);
    const side = (axis: Attributes, name: 'x' | 'y', hasLabels: boolean, hasTitle: boolean) => ({
      ...axis,
      domain: domain[name],
      anchor: (name === 'x' ? 'y' : 'x') + suffix,
      showticklabels: hasLabels,
      title: hasTitle ? axis.title : undefined,
      ...(panel > 0 && { matches: name })
    });
    axes[`xaxis${suffix}`] = side(x, 'x', isLowest, hasXTitle);
    axes[`yaxis${suffix}`] = side(y, 'y', isLeft, hasYTitle);
  }
  return axes;
}
