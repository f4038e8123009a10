import { LiquerError } from '../../base/errors';
import { wrongType } from '../../dataframe/findings';
import { isNumeric } from '../../plan/column';
import { formatWord } from '../../query/plain-words';
import { requireNumbers, rowCount, statistic } from '../../dataframe/verbs/group';
import { errorBars, errorColumns, refuseRepeats } from '../data/error-bars';
import type { Kind, Trace } from '../layer';
import { drawable, drawableRows } from '../data/left-out';
import { AXIS_OPTIONS } from '../options';
import { axisOf, COUNT_AXIS } from '../scale';
import { combinedBy, sumOrMissing, titleOf } from '../data/series';
import { isContinuousColor, seriesName, Split } from '../data/split';
import { categoriesOf, columnAt, inOrderOf, MISSING } from '../data/values';
import { sharedUnit } from '../durations';

const MAX_NUMBERED_SERIES = 20;

export const bar: Kind = {
  columns: 'X [Y…]',
  options: [...AXIS_OPTIONS, 'color', 'error', 'stack', 'horizontal'],
  async draw(frame, request) {
    const { color, columns } = request;
    const [x, ...ys] = columns.map(name => frame.field(name));
    if (ys.length === 1 && isNumeric(x.column) && ys[0].column.type === 'text') {
      const swapped = `chart bar ${columns.toReversed().map(formatWord).join(' ')}`;
      throw new LiquerError(
        `A bar needs numbers after its category, but "${columns[1]}" is text. Write ${swapped}, and add horizontal=yes for bars that lie on their side. If "${columns[1]}" should hold numbers, put to_number before this step.`
      ).withFinding(wrongType(ys[0].column));
    }
    ys.forEach(y => requireNumbers(y, 'A bar'));
    if (request.stack && request.errors)
      throw new LiquerError('Stacked bars cannot have error bars');
    const mostSeries = columns.indexOf(color!) > 0 ? 0 : MAX_NUMBERED_SERIES;
    const hasColorScale =
      !request.order && ys.length < 2 && (await isContinuousColor(frame, color, mostSeries));
    const shade = hasColorScale ? frame.field(color!) : undefined;
    const axis = axisOf(x.column);
    const isCategory = axis.type === 'category';
    const errors = errorColumns(frame, request);
    const { rows, notes } = await drawableRows(frame, [
      ...(isCategory ? [] : [{ field: x, scale: request.x }]),
      ...ys.map(field => ({ field, isOptional: true })),
      ...(shade ? [{ field: shade, isOptional: true, notePrefix: 'No colour' }] : []),
      ...errors
    ]);
    const splitBy = shade ? { ...request, color: undefined } : request;
    const split = await Split.of(rows, splitBy);
    const levels = await categoriesOf(rows, x, request.order);
    const amounts =
      ys.length > 0 ? ys.map(field => sumOrMissing(drawable({ field }))) : [rowCount()];
    const parts = await split.summarize(
      rows,
      [x],
      [
        rowCount(),
        ...amounts,
        ...(shade ? [statistic('mean', drawable({ field: shade }), '')] : []),
        ...errors.map(({ field }) => statistic('max', field, ''))
      ]
    );
    const repeats = parts.some(part => part.rows.some(([, count]) => Number(count) > 1));
    if (repeats) refuseRepeats(request);
    const colorBarTitle = shade && titleOf([color!], repeats && 'mean');
    const arrange = inOrderOf(levels);
    const traces = amounts.flatMap((_, index) =>
      parts.map((part): Trace => {
        const bars = arrange(part.rows);
        return {
          type: 'bar',
          panel: part.panel,
          name: seriesName(part, columns[index + 1] ?? 'count', ys.length),
          x: bars.map(([key]) => key ?? MISSING),
          y: columnAt(bars, index + 2),
          ...(colorBarTitle !== undefined && {
            marker: { color: columnAt(bars, 3), coloraxis: 'coloraxis' },
            hover: [[colorBarTitle, '%{marker.color}']]
          }),
          ...errorBars(bars, request)
        };
      })
    );
    // Bars that never share a place, as when they are coloured by x, keep their whole width.
    const places = traces.flatMap(trace => trace.x.map((key: unknown) => `${trace.panel} ${key}`));
    const isAlone = new Set(places).size === places.length && !request.order;
    const y = {
      title: titleOf(columns.slice(1), repeats && 'sum'),
      type: 'linear',
      perSecond: sharedUnit(ys),
      isWhole: ys.every(field => field.column.type === 'integer')
    } as const;
    return {
      traces,
      ...split.titles,
      x: isCategory ? { ...axis, categories: levels.map(level => level ?? MISSING) } : axis,
      y: ys.length > 0 ? y : COUNT_AXIS,
      shade: colorBarTitle,
      shadeUnit: shade?.column.perSecond,
      layout: { barmode: request.stack || isAlone ? 'relative' : 'group' },
      combined: repeats && ys.length > 0 ? combinedBy(splitBy, 'sum') : undefined,
      notes
    };
  }
};
