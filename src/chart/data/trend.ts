import { LiquerError } from '../../base/errors';
import type { DataFrame } from '../../dataframe/dataframe';
import { aggregate, allOf } from '../../plan/expression';
import type { Request, Trace } from '../layer';
import { isDrawable, positionOf, withoutLimits } from './left-out';
import { axisOf, valueAt } from '../scale';
import { seriesName, Split } from './split';
import { formatCount, numberField } from './values';

const YEAR = 365.25 * 86_400_000;
const NO_BREAK = '\u00a0';
const SINGLE_TREND_COLOR = '#d62728';

const short = (number: number): string => String(Number(number.toPrecision(4)));

/** A least-squares line for each series, which the database fits to all rows. On a log axis, it fits the logarithms. */
export async function trends(
  frame: DataFrame,
  request: Request
): Promise<{ traces: Trace[]; notes: string[] }> {
  if (!request.trend) return { traces: [], notes: [] };
  const [x, ...ys] = request.columns.map(name => frame.field(name));
  const text = [x, ...ys].find(field => axisOf(field.column).type === 'category');
  if (text) {
    throw new LiquerError(
      `A trend needs numbers or dates, but the column "${text.column.name}" is ${text.column.type}`
    );
  }
  const split = await Split.of(frame, request);
  const traces: Trace[] = [];
  const notes = new Set<string>();
  for (const y of ys) {
    const sides = [
      { field: x, scale: withoutLimits(request.x) },
      { field: y, scale: withoutLimits(request.y) }
    ];
    const [across, up] = sides.map(({ field, scale }) => positionOf(field, scale));
    const [xAt, yAt] = sides.map(
      ({ field, scale }) =>
        (place: number) =>
          valueAt(scale.isLog ? 10 ** place : place, axisOf(field.column))
    );
    const statistics = [
      aggregate('count'),
      ...(['min', 'max', 'avg', 'stddev_samp'] as const).map(name => aggregate(name, [across])),
      ...(['avg', 'stddev_samp'] as const).map(name => aggregate(name, [up])),
      aggregate('corr', [across, up])
    ].map(value => numberField(value));
    const parts = await split.summarize(frame.filter(allOf(sides.map(isDrawable))), [], statistics);
    for (const part of parts) {
      const [count, low, high, xMean, xSpread, yMean, ySpread, r] = part.rows[0].map(Number);
      if (low === high) {
        notes.add(`There is no trend where ${x.column.name} has fewer than two values.`);
        continue;
      }
      const slope = (r * ySpread) / xSpread;
      const intercept = yMean - slope * xMean;
      const [xName, yName] = sides.map(({ scale }) =>
        scale.isLog ? `log10(${scale.name})` : scale.name
      );
      const formula =
        axisOf(x.column).type === 'date'
          ? `${yName} changes by ${short(slope * YEAR)} a year`
          : `${yName} = ${short(slope)} ${xName} ${intercept < 0 ? '−' : '+'} ${short(Math.abs(intercept))}`;
      const fit = ySpread === 0 ? formula : `${formula}, R² = ${(r * r).toFixed(2)}`;
      const isAlone = part.color === undefined && ys.length === 1;
      if (isAlone && parts.length === 1)
        notes.add(`Trend of all ${formatCount(count)} rows: ${fit.replaceAll(' ', NO_BREAK)}.`);
      traces.push({
        type: 'scatter',
        mode: 'lines',
        panel: part.panel,
        name: seriesName(part, y.column.name, ys.length),
        x: [low, high].map(xAt),
        y: [low, high].map(place => yAt(yMean + slope * (place - xMean))),
        line: { width: 2.5, dash: 'dash', ...(isAlone && { color: SINGLE_TREND_COLOR }) },
        meta: 'trend',
        hover: [['trend', fit]]
      });
    }
  }
  return { traces, notes: [...notes] };
}
