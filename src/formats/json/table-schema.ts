// Describes a dataframe's columns as a Table Schema (https://specs.frictionlessdata.io/table-schema/)
// that pandas can read too. pandas refuses the types `date`, `time` and `duration`, and needs its own
// properties `extDtype` and `tz` for missing values and zones. The specification allows such extras.
import type { DataFrame, Field } from '../../dataframe/dataframe';
import { aggregatesOf } from '../../dataframe/verbs/group';
import { isTemporal, ZONED, type Column, type ColumnType } from '../../plan/column';
import { aggregate, asText, isMissing } from '../../plan/expression';

interface SchemaField {
  readonly name: string;
  readonly type: string;
  readonly format?: string;
  readonly extDtype?: string;
  readonly tz?: string;
}

export interface DescribedColumn {
  readonly field: SchemaField;
  /**
   * pandas reads integers with gaps by way of floats, which would round those past 2^53. So such a
   * column is written as strings. The specification allows either.
   */
  readonly isQuoted?: boolean;
}

/** What the schema must know of a column's values. The extremes are text, and absent if it has none. */
interface Extent {
  readonly hasGaps: boolean;
  readonly extremes: readonly string[];
}

const TYPES: Readonly<Record<ColumnType, string>> = {
  integer: 'integer',
  float: 'number',
  decimal: 'number',
  text: 'string',
  boolean: 'boolean',
  date: 'datetime',
  timestamp: 'datetime',
  time: 'string',
  instant: 'string',
  duration: 'string',
  json: 'any',
  other: 'any'
};
const UNITS = ['s', 'ms', 'us', 'ns'];

function describeInteger(
  { name, perSecond }: Column,
  { hasGaps, extremes }: Extent
): DescribedColumn {
  const within = (least: bigint, limit: bigint): boolean =>
    extremes.every(text => BigInt(text) >= least && BigInt(text) < limit);
  const field = { name, type: 'integer' };
  const isQuoted = hasGaps && !within(-(2n ** 53n), 2n ** 53n);
  const as = (extDtype?: string): DescribedColumn => ({ field: { ...field, extDtype }, isQuoted });
  if (perSecond) return as(`timedelta64[${UNITS[Math.log10(perSecond) / 3]}]`);
  if (within(-(2n ** 63n), 2n ** 63n)) return as(hasGaps ? 'Int64' : undefined);
  return within(0n, 2n ** 64n) ? as('UInt64') : { field: { ...field, extDtype: 'object' } };
}

function describeTemporal(
  { name, type, sql, zone = 'UTC' }: Column,
  { extremes }: Extent
): SchemaField {
  // pandas holds a `datetime` in nanoseconds, and refuses the whole file if one does not fit.
  const fits = (text: string): boolean =>
    /^\d{4}-(?!.*BC)/.test(text) && text >= '1677-09-23' && text < '2262-04-10';
  if (!extremes.every(fits)) return { name, type: 'any' };
  // The default format has a T and seconds, while a timestamp is written as its file spelt it.
  const format = type === 'date' ? '%Y-%m-%d' : 'any';
  return { name, type: 'datetime', format, tz: sql === ZONED ? zone : undefined };
}

function describe(column: Column, extent: Extent): DescribedColumn {
  const { name, type } = column;
  if (type === 'integer') return describeInteger(column, extent);
  if (isTemporal(column)) return { field: describeTemporal(column, extent) };
  const extDtype = type === 'boolean' && extent.hasGaps ? 'boolean' : undefined;
  return { field: { name, type: TYPES[type], extDtype } };
}

export async function describeColumns(frame: DataFrame): Promise<DescribedColumn[]> {
  const measured = frame.fields.filter(
    ({ column }) => isTemporal(column) || column.type === 'integer' || column.type === 'boolean'
  );
  const measuresOf = ({ column, value }: Field) => [
    aggregate('count', [], isMissing(value)),
    ...(['min', 'max'] as const).map(extreme => asText(aggregate(extreme, [value]), column))
  ];
  const found = measured.length > 0 ? await aggregatesOf(frame, measured.flatMap(measuresOf)) : [];
  const extents = new Map(
    measured.map(({ column }, index) => {
      const [gaps, ...extremes] = found.slice(3 * index, 3 * index + 3);
      return [
        column.name,
        { hasGaps: Number(gaps) > 0, extremes: extremes.filter(text => typeof text === 'string') }
      ];
    })
  );
  return frame.columns.map(column =>
    describe(column, extents.get(column.name) ?? { hasGaps: false, extremes: [] })
  );
}
