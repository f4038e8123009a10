import { LiquerError } from '../../base/errors';
import type { DataFrame, Field } from '../../dataframe/dataframe';
import { aggregatesOf, requireNumbers, rowCount } from '../../dataframe/verbs/group';
import { numbered, sample } from '../../dataframe/verbs/order';
import { measureOf } from '../../dataframe/verbs/bins';
import { aggregate, anyOf, binary, integer, not } from '../../plan/expression';
import { isOnCluster } from '../../plan/properties';
import { leavesOf } from '../../plan/walk';
import type { Attributes } from '../../protocol/figure';
import { errorBars, errorColumns } from '../data/error-bars';
import type { Kind, Trace } from '../layer';
import { drawableRows } from '../data/left-out';
import { AXIS_OPTIONS } from '../options';
import { axisOf, type Axis } from '../scale';
import { hasKeys, isContinuousColor, seriesName, Split, type Part } from '../data/split';
import { trends } from '../data/trend';
import { categoriesOf, columnAt, formatCount } from '../data/values';
import { sharedUnit } from '../durations';

const MAX_POINTS = 5000;
/** A series that would get fewer points than this from the sample is sampled apart. */
const RARE_SERIES_POINTS = 10;
const RARE_POINTS = 1000;
const MAX_NUMBERED_SERIES = 10;
const MAX_POINTS_DRAWN_LARGE = 300;
const MAX_POINT_WIDTH = 36;

export const scatter: Kind = {
  columns: 'X Y…',
  options: [...AXIS_OPTIONS, 'color', 'size', 'error', 'trend'],
  async draw(frame, given) {
    const [x, ...ys] = given.columns.map(name => frame.field(name));
    const other = ys.find(y => axisOf(y.column).type !== axisOf(ys[0].column).type);
    if (other)
      throw new LiquerError(
        `"${ys[0].column.name}" and "${other.column.name}" cannot share an axis`
      );
    const hasColorScale =
      !given.order &&
      ys.length === 1 &&
      (await isContinuousColor(frame, given.color, MAX_NUMBERED_SERIES));
    const request = hasColorScale ? { ...given, color: undefined } : given;
    const shade = hasColorScale ? frame.field(given.color!) : undefined;
    const size = request.size === undefined ? undefined : frame.field(request.size);
    if (size) requireNumbers(size, "A point's size");
    const extras = [shade, size].filter(field => field !== undefined);
    const errors = errorColumns(frame, request);
    const traces: Trace[] = [];
    const notes: string[] = [];
    const sizing = size && (await sizingOf(frame, size));
    const split = await Split.of(frame, request);
    let [total, drawn] = [0, 0];
    for (const y of ys) {
      const { rows, count, ...left } = await drawableRows(frame, [
        { field: x, scale: request.x },
        { field: y, scale: request.y },
        ...extras.map(field => ({ field })),
        ...errors
      ]);
      const fields = [x, y, ...extras, ...errors.map(use => use.field)];
      for (const part of await sampled(
        rows,
        count,
        Math.ceil(MAX_POINTS / ys.length),
        split,
        fields
      )) {
        const marker = {
          size: count <= MAX_POINTS_DRAWN_LARGE && !request.order ? 7 : 5,
          opacity: 0.7,
          ...(shade && { color: columnAt(part.rows, 2), coloraxis: 'coloraxis' }),
          ...(size && { size: columnAt(part.rows, 1 + extras.length), ...sizing!.marker })
        };
        traces.push({
          type: 'scatter',
          mode: 'markers',
          panel: part.panel,
          name: seriesName(part, y.column.name, ys.length),
          x: columnAt(part.rows, 0),
          y: columnAt(part.rows, 1),
          marker,
          hover: extras.map(field => [
            field.column.name,
            `%{marker.${field === shade ? 'color' : 'size'}}`
          ]),
          ...errorBars(part.rows, request)
        });
        drawn += part.rows.length;
      }
      total += count;
      notes.push(...left.notes);
    }
    if (drawn < total)
      notes.unshift(`A random ${formatCount(drawn)} of ${formatCount(total)} points are shown.`);
    const fitted = await trends(frame, request);
    const axis = async ([field, ...others]: Field[]): Promise<Axis> => {
      const title = [field, ...others].map(each => each.column.name).join(', ');
      const found = { ...axisOf(field.column), title, perSecond: sharedUnit([field, ...others]) };
      if (others.length > 0) return { ...found, isWhole: false };
      if (found.type !== 'category' || request.order) return found;
      return {
        ...found,
        categories: (await categoriesOf(frame, field)).filter(name => name !== null)
      };
    };
    return {
      traces: [...traces, ...fitted.traces],
      ...split.titles,
      x: await axis([x]),
      y: await axis(ys),
      shade: shade?.column.name,
      shadeUnit: shade?.column.perSecond,
      notes: [...notes, ...(sizing?.notes ?? []), ...fitted.notes]
    };
  }
};

/** Areas are in proportion to the values. Plotly has no legend for them, so a note stands in. */
async function sizingOf(
  frame: DataFrame,
  field: Field
): Promise<{ marker: Attributes; notes: string[] }> {
  const { name } = field.column;
  const extremes = (['min', 'max'] as const).map(end => aggregate(end, [measureOf(field)]));
  const [low, high] = (await aggregatesOf(frame, extremes)).map(Number);
  if (low < 0)
    throw new LiquerError(`A point's size cannot be negative, and "${name}" holds ${low}`);
  const [least, most] = [low, high].map(end =>
    end.toLocaleString('en', { maximumSignificantDigits: 10 })
  );
  return {
    marker: {
      sizemode: 'area',
      sizeref: (2 * (high || 1)) / MAX_POINT_WIDTH ** 2,
      sizemin: 2,
      line: { width: 0 }
    },
    notes: [`A point's area shows ${name}, from ${least} to ${most}.`]
  };
}

/** About `most` rows at random, so that density is true, without losing the rare series. */
async function sampled(
  frame: DataFrame,
  count: number,
  most: number,
  split: Split,
  fields: readonly Field[]
): Promise<Part[]> {
  if (count <= most) return split.read(frame, fields);
  const sizes = split.keys.length > 0 ? await split.summarize(frame, [], [rowCount()]) : [];
  const rare = sizes.filter(part => (Number(part.rows[0][0]) * most) / count < RARE_SERIES_POINTS);
  if (rare.length === 0 || rare.length === sizes.length)
    return split.read(sampleOf(frame, count, most), fields);
  const rareCount = rare.reduce((total, part) => total + Number(part.rows[0][0]), 0);
  const isRare = anyOf(rare.map(part => hasKeys(split.keys, part.keys)));
  return split.sorted([
    ...(await split.read(sampleOf(frame.filter(not(isRare)), count - rareCount, most), fields)),
    ...(await split.read(sampleOf(frame.filter(isRare), rareCount, RARE_POINTS), fields))
  ]);
}

/**
 * Our seeded `sample` cannot run in PostgreSQL, and would fetch the whole table. So the server first
 * keeps a tenth more rows than are needed, picked by a hash of their row numbers.
 */
function sampleOf(frame: DataFrame, count: number, most: number): DataFrame {
  const isRemote = leavesOf(frame.plan).some(leaf => leaf.kind === 'source');
  if (!isRemote || isOnCluster(frame.plan)) return sample(frame, most, 0);
  const [rows, number] = numbered(frame);
  const [step, modulus] = [1_327_217_885, 2 ** 31 - 1];
  const scattered = binary(binary(number, '*', integer(step)), '%', integer(modulus));
  const share = integer(Math.ceil(((1.1 * most) / count) * modulus));
  return sample(rows.filter(binary(scattered, '<', share)), most, 0);
}
