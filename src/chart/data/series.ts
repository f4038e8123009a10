// The series of lines and areas: a point for each x, thinned if there are too many.
import { LiquerError } from '../../base/errors';
import type { DataFrame, Field } from '../../dataframe/dataframe';
import { requireNumbers, rowCount, statistic } from '../../dataframe/verbs/group';
import { numbered } from '../../dataframe/verbs/order';
import {
  aggregate,
  at,
  binary,
  call,
  cast,
  choose,
  float,
  integer,
  literal,
  type Expression
} from '../../plan/expression';
import { columnOf, uniqueNames } from '../../plan/column';
import { binningOf } from './binning';
import { errorColumns, refuseRepeats } from './error-bars';
import type { Layer, Request } from '../layer';
import { drawable, drawableRows, positionOf, withoutLimits } from './left-out';
import { axisOf, valueAt, type Axis, type Value } from '../scale';
import { seriesName, Split, type Part } from './split';
import { categoriesOf, formatCount, inOrderOf, MISSING, numberField } from './values';
import { meaning } from '../../plan/meaning';
import { sharedUnit } from '../durations';

const MAX_LINE_POINTS = 4000;
const MIN_PER_SERIES = 400;

/** Its rows hold x, y and any errors. */
interface Series extends Part {
  readonly name: string;
}

type Lines = Omit<Layer, 'traces'> & { readonly series: Series[]; readonly x: Axis };

const maxPointsPerSeries = (series: number): number =>
  Math.max(MIN_PER_SERIES, Math.floor(MAX_LINE_POINTS / series));
/** A bucket gives two points, and the line's ends two more. */
const bucketCount = (most: number): number => Math.floor(most / 2) - 1;
const sum = (numbers: number[]): number => numbers.reduce((a, b) => a + b, 0);
const sizeOf = (parts: readonly Part[]): number => sum(parts.map(part => part.rows.length));

const thinned = (total: number, drawn: number, how = 'peaks are kept'): string[] =>
  drawn < total
    ? [`Thinned from ${formatCount(total)} to ${formatCount(drawn)} points; ${how}.`]
    : [];

/** The title of an axis whose values may each stand for several rows. */
export const titleOf = (names: readonly string[], statistic: string | false): string =>
  (statistic ? `${statistic} of ` : '') + names.join(', ');

/** Says that the rows which agree in x, and in any colour and facet, make one mark. */
export function combinedBy({ columns, color, facet }: Request, statistic: 'mean' | 'sum'): string {
  const keys = new Set([columns[0], color, facet].filter(name => name !== undefined));
  const verb = statistic === 'sum' ? 'added up' : 'averaged';
  return `Rows with the same ${[...keys].join(' and ')} are ${verb}.`;
}

/**
 * Series in the order of x, with the mean or sum of y where x repeats. Those that are
 * to be stacked keep the same x values when they are thinned.
 */
export async function seriesByX(
  frame: DataFrame,
  request: Request,
  combine: 'mean' | 'sum',
  isStacked = false
): Promise<Lines> {
  const [x, ...ys] = request.columns.map(name => frame.field(name));
  ys.forEach(y => requireNumbers(y, 'A line'));
  const axis = axisOf(x.column);
  const isCategory = axis.type === 'category';
  const scale = combine === 'mean' ? withoutLimits(request.y) : undefined;
  const uses = ys.map(field => ({ field, scale, isOptional: true }));
  const errors = errorColumns(frame, request);
  const { rows, notes } = await drawableRows(frame, [
    { field: x, scale: request.x },
    ...uses,
    ...errors
  ]);
  const split = await Split.of(rows, request);
  const categories = isCategory ? await categoriesOf(rows, x) : undefined;
  const arrange = categories ? inOrderOf(categories) : (same: Value[][]) => same;
  const series: Series[] = [];
  let [total, repeats] = [0, false];
  for (const use of uses) {
    const y = drawable(use);
    const amount = combine === 'sum' ? sumOrMissing(y) : statistic('mean', y, '');
    const spreads = errors.map(({ field }) => statistic('max', field, ''));
    const points = split.group(rows, [x], [amount, ...spreads, rowCount()]);
    const byPoint = split.afterGrouping;
    const fields = points.fields.slice(split.keys.length);
    const count = fields.pop()!;
    const place = isCategory ? float(0) : positionOf(fields[0], request.x);
    const survey = await byPoint.summarize(
      points,
      [],
      [
        rowCount(),
        statistic('max', count, ''),
        numberField(aggregate('min', [place])),
        numberField(aggregate('max', [place]))
      ]
    );
    const [sizes, mostRows, lows, highs] = [0, 1, 2, 3].map(index =>
      survey.map(part => Number(part.rows[0][index]))
    );
    repeats ||= mostRows.some(number => number > 1);
    if (repeats) refuseRepeats(request);
    total += sum(sizes);
    const most = maxPointsPerSeries(survey.length * ys.length);
    let parts: Part[];
    if (isCategory || sizes.every(size => size <= most)) {
      parts = await byPoint.read(points, fields);
    } else if (isStacked) {
      const bins = await binningOf(points, [fields[0]], request.x, most);
      parts = await byPoint.summarize(points, bins.indexes, [statistic('mean', fields[1], '')]);
      for (const row of parts.flatMap(part => part.rows))
        row[0] = valueAt(bins.edge(Number(row[0]) + 0.5), axis);
    } else {
      const [low, high] = [Math.min(...lows), Math.max(...highs)];
      const width = float((high - low) / (bucketCount(most) - 1));
      const bucket = call('floor', binary(binary(place, '-', float(low)), '/', width));
      parts = await minAndMaxByBucket(points, byPoint, fields, place, bucket);
    }
    for (const part of parts) {
      const name = seriesName(part, y.column.name, ys.length);
      series.push({ ...part, name, rows: arrange(part.rows) });
    }
  }
  const isWhole = (!repeats || combine === 'sum') && ys.every(y => y.column.type === 'integer');
  const how = isStacked ? 'each is the mean of its stretch' : undefined;
  return {
    series,
    ...split.titles,
    x: { ...axis, categories: categories?.map(value => value ?? MISSING) },
    y: {
      title: titleOf(request.columns.slice(1), repeats && combine),
      type: 'linear',
      isWhole,
      perSecond: sharedUnit(ys)
    },
    combined: repeats ? combinedBy(request, combine) : undefined,
    notes: [...notes, ...thinned(total, sizeOf(series), how)]
  };
}

/** A sum of no values is missing here, since a zero would be drawn. */
export function sumOrMissing(field: Field): Field {
  const { column, value } = statistic('sum', field, '');
  const hasValues = binary(aggregate('count', [field.value]), '>', integer(0));
  return { column, value: choose(hasValues, value, literal(null, column.sql)) };
}

/** Series that pass through every row in its order. */
export async function seriesByRow(frame: DataFrame, request: Request): Promise<Lines> {
  const [x, y] = request.columns.map(name => frame.field(name));
  const uses = [
    ...[x, y].map(field => ({ field, isOptional: true })),
    ...errorColumns(frame, request)
  ];
  const fields = uses.map(use => use.field);
  const { count, notes } = await drawableRows(frame, uses);
  const split = await Split.of(frame, request);
  const sizes = (await split.summarize(frame, [], [rowCount()])).map(part =>
    Number(part.rows[0][0])
  );
  const most = maxPointsPerSeries(sizes.length);
  let parts: Part[];
  if (sizes.every(size => size <= most)) {
    parts = await split.read(frame, fields);
  } else if (axisOf(y.column).type === 'category') {
    throw new LiquerError(
      `A line of ${formatCount(Math.max(...sizes))} points needs numbers in "${y.column.name}", which is ${y.column.type}`
    );
  } else {
    const [rows, number, size] = numberedInParts(frame, split, count);
    const before = binary(binary(number, '-', float(1)), '*', float(bucketCount(most)));
    const isShort = binary(size, '<=', float(most));
    const bucket = choose(isShort, number, call('floor', binary(before, '/', size)));
    parts = await minAndMaxByBucket(rows, split, fields, number, bucket);
  }
  return {
    series: parts.map(part => ({ ...part, name: seriesName(part, y.column.name, 1) })),
    ...split.titles,
    x: axisOf(x.column),
    y: axisOf(y.column),
    notes: [...thinned(count, sizeOf(parts)), ...notes]
  };
}

/** The frame, each row's number in its part, and the size of that part. */
function numberedInParts(
  frame: DataFrame,
  split: Split,
  count: number
): [DataFrame, Expression, Expression] {
  const { width } = frame.plan;
  const [number, size] = [width, width + 1].map(index => cast(at(index), 'DOUBLE'));
  if (split.keys.length === 0) return [numbered(frame)[0], number, float(count)];
  const calls = [
    { call: aggregate('row_number'), order: 'rows' } as const,
    { call: aggregate('count') }
  ];
  const partition = split.keys.map(({ value, column }) => meaning(value, column));
  const added = uniqueNames([...frame.columns.map(column => column.name), 'row', 'rows']).slice(-2);
  const rows = frame.derive(
    { kind: 'window', input: frame.plan, partition, calls, width: width + 2 },
    [...frame.columns, ...added.map(name => columnOf(name, 'BIGINT'))]
  );
  return [rows, number, size];
}

/**
 * Thins lines without losing their peaks: each keeps its two ends, and the lowest and highest point
 * of each bucket along x. A bucket with no values stays a gap.
 */
async function minAndMaxByBucket(
  frame: DataFrame,
  split: Split,
  fields: readonly Field[],
  place: Expression,
  bucket: Expression
): Promise<Part[]> {
  const all = [numberField(place), ...fields];
  const height = meaning(fields[1].value, fields[1].column);
  const picks = [place, height].flatMap(by =>
    (['arg_min', 'arg_max'] as const).flatMap(name =>
      all.map(({ column, value }) => ({ column, value: aggregate(name, [value, by]) }))
    )
  );
  const parts = await split.summarize(frame, [numberField(bucket)], picks);
  return parts.map(part => {
    const kept = part.rows.flatMap((row, index) => {
      const [first, last, low, high] = [0, 1, 2, 3].map(pick =>
        row.slice(1 + pick * all.length, 1 + (pick + 1) * all.length)
      );
      const ends = [
        ...(index === 0 ? [first] : []),
        ...(index === part.rows.length - 1 ? [last] : [])
      ];
      return [...ends, ...(low[0] === null ? [first] : [low, high])];
    });
    const rows = [...new Map(kept.map(([position, ...row]) => [Number(position), row]))];
    return { ...part, rows: rows.sort(([a], [b]) => a - b).map(([, row]) => row) };
  });
}
