import * as arrow from 'apache-arrow';

const UNITS = { s: 0, ms: 1, us: 2, ns: 3 };

function vectorOf(values, type) {
  const builder = arrow.makeBuilder({ type, nullValues: [null] });
  values.forEach(value => builder.append(value));
  return builder.finish().toVector();
}

export const durations = (unit: keyof typeof UNITS, counts: (number | bigint | null)[]) =>
  vectorOf(
    counts.map(count => (count === null ? null : BigInt(count))),
    new arrow.Duration(UNITS[unit])
  );

export const timestamps = (zone: string | null, times: string[]) =>
  vectorOf(times.map(Date.parse), new arrow.TimestampMillisecond(zone));

export const integers = (values: number[]) => vectorOf(values, new arrow.Int32());

/** An Arrow file that apache-arrow writes, and so not our own writer. */
export const arrowFile = (columns: Record<string, arrow.Vector>) =>
  arrow.tableToIPC(new arrow.Table(columns), 'file');
