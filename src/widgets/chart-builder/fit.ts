// Chooses a chart, or the columns for a kind of chart, from what a table's columns are like.
import type { TableSample } from '../../protocol/forms';
import type { ChartSpec, Role } from './spec';

type Column = TableSample['columns'][number];

const MAX_BARS = 60;
const MAX_COLOURS = 10;
/** Past about this many letters, the names under upright bars would be slanted. */
const MAX_AXIS_CHARACTERS = 70;

const isNumber = ({ type }: Column): boolean => /^(integer|float|decimal|duration)$/.test(type);
const isTime = ({ name, type }: Column): boolean =>
  /^(date|timestamp|instant)$/.test(type) || (type === 'integer' && /^years?$/i.test(name));
const isLabel = ({ type }: Column): boolean => type === 'text' || type === 'boolean';
const isIdentifier = ({ name }: Column): boolean =>
  /(^|[\s_])(id|ID|index)$|[a-z]Id$|^$/.test(name);

/**
 * The columns that suit a time axis, an amount and a label, the best first. A constant column suits
 * none.
 */
function columnsByUse({
  rows,
  columns
}: TableSample): Record<'times' | 'measures' | 'labels', Column[]> {
  const varied = columns.filter(column => column.distinct > 1 || rows <= 1);
  const first = (list: Column[], isBetter: (column: Column) => boolean): Column[] => [
    ...list.filter(isBetter),
    ...list.filter(column => !isBetter(column))
  ];
  const numbers = varied.filter(column => isNumber(column) && !isTime(column));
  return {
    times: varied.filter(isTime),
    measures: first(
      numbers.filter(column => !isIdentifier(column)),
      // An integer with few values is more likely a code, or a day of the month, than an amount.
      ({ type, distinct }) => type !== 'integer' || distinct > Math.min(31, rows / 2)
    ),
    labels: first(varied.filter(isLabel), ({ distinct }) => distinct <= MAX_BARS)
  };
}

/** A chart that suits the table. */
export function fittingChart(sample: TableSample): ChartSpec {
  const { rows, columns } = sample;
  const { times, measures, labels } = columnsByUse(sample);
  const chart = (kind: string, given: (Column | undefined)[], options = {}): ChartSpec => ({
    kind,
    columns: given.map(column => (column ? [column.name] : [])),
    options
  });
  const [[time], [measure, second]] = [times, measures];
  const label = labels.find(({ distinct }) => distinct <= MAX_BARS);
  const colours = (besides?: Column): object => {
    const by = labels.find(each => each !== besides && each.distinct <= MAX_COLOURS);
    return by && by.distinct < rows ? { color: by.name } : {};
  };
  const orientation = ({ distinct, longest }: Column): object =>
    distinct * longest > MAX_AXIS_CHARACTERS ? { horizontal: 'yes' } : {};

  // A table with one row for each label, or pair of labels, is already a summary: draw bars.
  const isSummary =
    label && (label.distinct >= rows - 1 || (labels.length === 2 && columns.length === 3));
  if (isSummary && measure && !time)
    return chart('bar', [label, measure], { ...orientation(label), ...colours(label) });
  if (time && measure) return chart('line', [time, measure], colours());
  const [key] = columns;
  const value = measures.find(column => column !== key);
  if (value && key.type === 'integer' && key.distinct === rows && !isIdentifier(key) && !label)
    return chart(rows <= MAX_BARS ? 'bar' : 'line', [key, value]);
  if (second) return chart('scatter', [measure, second], colours());
  if (label && measure) return chart('box', [label, measure], orientation(label));
  if (measure ?? time) return chart('histogram', [measure ?? time]);
  const counted = label ?? key;
  return chart('bar', [counted, undefined], counted ? orientation(counted) : {});
}

/** Columns for a kind's roles: those already chosen where they suit, and else the best there are. */
function fittingColumns(
  kind: string,
  roles: readonly Role[],
  chosen: readonly string[],
  sample: TableSample
): string[][] {
  const { times, measures, labels } = columnsByUse(sample);
  const groups = [...labels, ...times];
  const isChosen = ({ name }: Column): boolean => chosen.includes(name);
  const isOfGroups = ['bar', 'pie', 'box'].includes(kind);
  const used = new Set<Column>();
  return roles.map(({ isOptional, isMultiple }, index) => {
    const isAmount = index > 0 && !(kind === 'heatmap' && index === 1);
    const wantsNumbers = isAmount || kind === 'histogram' || kind === 'scatter';
    const ranked = wantsNumbers
      ? measures
      : isOfGroups
        ? groups
        : [...times, ...labels, ...measures];
    const mine = chosen.flatMap(name => sample.columns.filter(column => column.name === name));
    const unused = (list: Column[]): Column[] => list.filter(column => !used.has(column));
    const kept = unused(mine).filter(
      column =>
        ranked.includes(column) ||
        (isAmount
          ? isNumber(column)
          : kind !== 'histogram' && column.distinct <= MAX_BARS && mine.length > 1)
    );
    const others = unused([...ranked, ...sample.columns]).filter(column => !isChosen(column));
    const fallback = isOptional ? [] : [...others, ...unused(mine)].slice(0, 1);
    const taken =
      kept.length > 0 ? kept.slice(0, isMultiple && isAmount ? undefined : 1) : fallback;
    taken.forEach(column => used.add(column));
    return taken.map(({ name }) => name);
  });
}

/** Converts a chart to another kind, keeping the columns and options that suit that kind. */
export function asKind(
  spec: ChartSpec,
  kind: string,
  roles: readonly Role[],
  sample: TableSample
): ChartSpec {
  const options = { ...spec.options };
  // A heatmap's colour is an amount, where the others' is a group.
  if (kind === 'heatmap') delete options.color;
  return { kind, columns: fittingColumns(kind, roles, spec.columns.flat(), sample), options };
}
