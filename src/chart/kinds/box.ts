import { LiquerError } from '../../base/errors';
import type { DataFrame, Field } from '../../dataframe/dataframe';
import { requireNumbers } from '../../dataframe/verbs/group';
import { isNumeric } from '../../plan/column';
import { aggregate, allOf, anyOf, binary, call, cast, float, not } from '../../plan/expression';
import { escapeLabel } from '../../protocol/figure';
import type { Kind, Request, Trace } from '../layer';
import { drawableRows, isDrawable, positionOf, withoutLimits } from '../data/left-out';
import { AXIS_OPTIONS } from '../options';
import { limitsOf, type Value } from '../scale';
import { hasKeys, seriesName, Split, type Part } from '../data/split';
import {
  columnAt,
  formatCount,
  inOrderOf,
  levelsOf,
  MISSING,
  numberField,
  textField
} from '../data/values';
import { sharedUnit } from '../durations';

const MAX_GROUPS = 100;
const MAX_BOXES = 1000;
const MAX_OUTLIERS = 5000;
const MIN_BUCKETS = 20;

/** Quartiles, whiskers to the furthest values within 1.5 box heights, and the values beyond. */
export const box: Kind = {
  columns: '[X] Y…',
  options: [...AXIS_OPTIONS, 'color', 'horizontal'],
  async draw(frame, request) {
    const { by, ys } = rolesOf(frame, request);
    const title = by?.column.name ?? '';
    limitsOf(request.x, { title, type: 'category' });
    ys.forEach(y => requireNumbers(y, 'A box'));
    const uses = ys.map(field => ({
      field,
      scale: withoutLimits(request.y),
      isOptional: ys.length > 1
    }));
    const { rows, notes } = await drawableRows(frame, uses);
    const split = await Split.of(rows, request);
    const tooMany = `A chart has at most ${MAX_GROUPS} series, and "${title}" has more values`;
    const { order } = request;
    const levels =
      by && (await levelsOf(rows, by, { most: MAX_GROUPS, tooMany, order, asNames: true }));
    const traces: Trace[] = [];
    let [outliers, drawn] = [0, 0];
    for (const use of uses) {
      const { name } = use.field.column;
      const present = use.isOptional ? rows.filter(isDrawable(use)) : rows;
      const found = await boxesOf(present, split, by && textField(by), use.field, request);
      outliers += found.outliers;
      for (const part of found.parts) {
        const boxes = levels ? inOrderOf(levels)(part.rows) : part.rows;
        const [q1, median, q3, lowerfence, upperfence] = [1, 2, 3, 4, 5].map(at =>
          columnAt(boxes, at)
        );
        const points = boxes.map(row => row.slice(6));
        drawn += points.flat().length;
        traces.push({
          type: 'box',
          panel: part.panel,
          name: by
            ? seriesName(part, name, ys.length)
            : (part.color ?? escapeLabel(ys.length > 1 ? 'all' : name)),
          x: boxes.map(([key]) => (by ? (key ?? MISSING) : escapeLabel(name))),
          ...{ q1, median, q3, lowerfence, upperfence },
          // Plotly draws no box at all if the first box's list of outliers is empty.
          y: points.map(list => (list.length > 0 ? list : [null])),
          orientation: 'v',
          boxpoints: 'outliers',
          marker: { size: 4 },
          line: { width: 1.5 }
        });
      }
    }
    if (drawn < outliers)
      notes.push(
        `${formatCount(drawn)} of ${formatCount(outliers)} outliers are drawn; the others lie among them.`
      );
    const places = traces.flatMap(trace => trace.x.map((key: Value) => `${trace.panel} ${key}`));
    return {
      traces,
      ...split.titles,
      x: { title, type: 'category', categories: levels?.map(level => level ?? MISSING) },
      y: {
        title: ys.map(y => y.column.name).join(', '),
        type: 'linear',
        perSecond: sharedUnit(ys)
      },
      layout: new Set(places).size < places.length ? { boxmode: 'group' } : {},
      notes
    };
  }
};

/** The first column is the group, unless it holds measurements. A group may also come second. */
function rolesOf(frame: DataFrame, { columns, order }: Request): { by?: Field; ys: Field[] } {
  const fields = columns.map(name => frame.field(name));
  const [first, ...rest] = fields;
  if (rest.length === 1 && !isNumeric(rest[0].column)) return { by: rest[0], ys: [first] };
  const { type, perSecond } = first.column;
  const isMeasured = !order && isNumeric(first.column) && (type !== 'integer' || perSecond);
  return rest.length === 0 || isMeasured ? { ys: fields } : { by: first, ys: rest };
}

/** A row for each box: its group, quartiles, whiskers and outliers. On a log scale, whiskers are measured in logarithms. */
async function boxesOf(
  frame: DataFrame,
  split: Split,
  group: Field | undefined,
  y: Field,
  { y: scale }: Request
): Promise<{ parts: Part[]; outliers: number }> {
  const value = cast(y.value, 'DOUBLE');
  const place = scale.isLog ? positionOf(y, scale) : value;
  const by = group ? [group] : [];
  const summarize = async (
    rows: DataFrame,
    more: Field[],
    statistics: Field[]
  ): Promise<Part[]> => {
    const parts = await split.summarize(rows, [...by, ...more], statistics);
    return group
      ? parts
      : parts.map(part => ({ ...part, rows: part.rows.map(row => [null, ...row]) }));
  };
  const idOf = (part: Part, [key]: Value[]): string => JSON.stringify([...part.keys, key]);
  const quartiles = [0.25, 0.5, 0.75].map(share =>
    numberField(aggregate('quantile_cont', [value, float(share)]))
  );
  const parts = (await summarize(frame, [], quartiles)).map(part => ({
    ...part,
    rows: part.rows.filter(([, q1]) => q1 !== null)
  }));
  const boxes = new Map(parts.flatMap(part => part.rows.map(row => [idOf(part, row), row])));
  if (boxes.size === 0) return { parts, outliers: 0 };
  if (boxes.size > MAX_BOXES)
    throw new LiquerError(`A chart has at most ${formatCount(MAX_BOXES)} boxes`);

  const placed = (number: Value): number =>
    scale.isLog ? Math.log10(Number(number)) : Number(number);
  const isOutlier = anyOf(
    parts.flatMap(part =>
      part.rows.map(([key, first, , third]) => {
        const [q1, q3] = [placed(first), placed(third)];
        const [low, high] = [q1 - 1.5 * (q3 - q1), q3 + 1.5 * (q3 - q1)].map(end =>
          float(scale.isLog ? (q1 === q3 ? Number(first) : 10 ** end) : end)
        );
        const isBeyond = anyOf([binary(value, '<', low), binary(value, '>', high)]);
        return allOf([isBeyond, hasKeys([...split.keys, ...by], [...part.keys, key])]);
      })
    )
  );
  const ends = [
    aggregate('min', [value], not(isOutlier)),
    aggregate('max', [value], not(isOutlier)),
    aggregate('count', [], isOutlier),
    aggregate('min', [value]),
    aggregate('max', [value])
  ].map(end => numberField(end));
  let [outliers, lowest, highest] = [0, Infinity, -Infinity];
  for (const part of await summarize(frame, [], ends)) {
    for (const row of part.rows) {
      boxes.get(idOf(part, row))!.push(row[1], row[2]);
      outliers += Number(row[3]);
      [lowest, highest] = [Math.min(lowest, placed(row[4])), Math.max(highest, placed(row[5]))];
    }
  }
  if (outliers === 0) return { parts, outliers };

  // If there are too many outliers, the axis is cut into buckets, and each keeps its lowest and highest.
  const isThinned = outliers > MAX_OUTLIERS;
  const buckets = Math.max(MIN_BUCKETS, Math.min(500, MAX_OUTLIERS / 2 / boxes.size));
  const bucket = call('floor', binary(place, '/', float((highest - lowest) / buckets)));
  const spans = [aggregate('min', [value]), aggregate('max', [value]), aggregate('count')];
  const found = await summarize(
    frame.filter(isOutlier),
    [numberField(isThinned ? bucket : value)],
    spans.map(span => numberField(span))
  );
  for (const part of found) {
    for (const row of part.rows) {
      const [, , low, high, count] = row;
      const points = isThinned ? new Set([low, high]) : Array<Value>(Number(count)).fill(low);
      boxes.get(idOf(part, row))!.push(...points);
    }
  }
  return { parts, outliers };
}
