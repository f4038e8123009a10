// What the commands `conditions`, `conditions_history` and the like compute.
import { columnOf, isNumeric, uniqueNames } from '../plan/column';
import type { TextRow } from '../dataframe/database';
import type { DataFrame } from '../dataframe/dataframe';
import { equals } from '../dataframe/verbs/compare';
import type { Context } from '../engine/evaluation/context';
import { LiquerError } from '../base/errors';
import { fromPostgresText } from '../sources/postgres/types';
import { frameOf, type Contents } from './contents';
import { intervalText, parseInterval, parsePoint, runOf, type Interval } from './interval';
import { CalibrationSet, readTextFiles } from './set';
import { gapsIn, within } from './timeline';

/** A purpose, a version, and text files that override them. */
export type SetName = readonly [purpose: string, version: string, overrides?: readonly string[]];

const MAX_HISTORY_ROWS = 5e6;
const SPANS_PER_BATCH = 500;
const INTERVAL_COLUMNS = ['run', 'subrun', 'end_run', 'end_subrun'];
const endsOf = ({ start, end }: Interval): string[] => [...runOf(start), ...runOf(end)].map(String);
const columnsOfType = (sql: string, ...names: string[]): Contents['columns'] =>
  names.map(name => columnOf(name, sql));

/** An interval with both subruns written out: `1000` gives `1000:0-1000:999999`. */
export const fullForm = (text: string): string => intervalText(parseInterval(text));

export async function tableAt(
  context: Context,
  name: SetName,
  table: string,
  run: string,
  subrun: string
): Promise<DataFrame> {
  return frameOf(
    await (await CalibrationSet.open(context, ...name)).contentsAt(table, parsePoint(run, subrun)),
    context
  );
}

/** A text file's rows at a run. */
export async function fileAt(
  context: Context,
  file: string,
  table: string,
  run: string,
  subrun: string
): Promise<DataFrame> {
  const set = await CalibrationSet.ofFiles(context, file, await readTextFiles([file], context));
  return frameOf(await set.contentsAt(table, parsePoint(run, subrun)), context);
}

function sameColumns(all: readonly Contents[], table: string): Contents['columns'] {
  const filled = all.filter(({ rows }) => rows.length > 0);
  const { columns } = filled[0] ?? all[0];
  if (filled.some(other => other.columns.length !== columns.length))
    throw new LiquerError(`The entries of ${table} differ in their number of columns`);
  return columns;
}

/** A table's rows in each interval. A channel is a value of its first column. */
export async function history(
  context: Context,
  name: SetName,
  table: string,
  channel: string,
  runs: string
): Promise<DataFrame> {
  const set = await CalibrationSet.open(context, ...name);
  const range = parseInterval(runs);
  const spans = within(set.timeline(table), range);
  // With no interval in the range, this throws the error that names the nearest.
  if (spans.length === 0) set.spanAt(table, range.start);
  // A rough test that saves memory. The exact one needs the column's type, and comes at the end.
  const mayBeChannel = ([key]: TextRow): boolean =>
    channel === '' || key === channel || Number(key) === Number(channel);
  const rows: TextRow[] = [];
  const samples: Contents[] = [];
  for (let done = 0; done < spans.length; done += SPANS_PER_BATCH) {
    context.progress(done, spans.length);
    const batch = spans.slice(done, done + SPANS_PER_BATCH);
    for (const [index, contents] of (await set.contents(table, batch)).entries()) {
      const lead = [...endsOf(batch[index]), batch[index].cid?.toString()];
      for (const row of contents.rows) if (mayBeChannel(row)) rows.push([...lead, ...row]);
      samples.push({ ...contents, rows: contents.rows.slice(0, 1) });
    }
    if (rows.length > MAX_HISTORY_ROWS)
      throw new LiquerError(
        'A history may have at most 5 million rows. Name a channel, or fewer runs.'
      ).withFinding({ code: 'history-too-long' });
  }
  const own = sameColumns(samples, table);
  if (rows.length === 0 && channel !== '')
    context.warn(`No row of ${table} has ${own[0].name} ${channel}.`, {
      code: 'no-such-channel',
      column: own[0].name
    });
  const all = [...columnsOfType('BIGINT', ...INTERVAL_COLUMNS, 'cid'), ...own];
  const names = uniqueNames(all.map(column => column.name));
  const frame = await frameOf(
    {
      columns: all.map((column, at) => ({ ...column, name: names[at] })),
      rows,
      isUntyped: samples[0].isUntyped
    },
    context
  );
  return channel === '' || rows.length === 0
    ? frame
    : frame.filter(equals(frame.fields[INTERVAL_COLUMNS.length + 1], channel, context));
}

/** A row for each value that differs. Rows are matched by their first column, then by their order. */
export async function difference(
  context: Context,
  table: string,
  sides: readonly (readonly [SetName, run: string])[]
): Promise<DataFrame> {
  const both: Contents[] = [];
  for (const [name, run] of sides)
    both.push(
      await (await CalibrationSet.open(context, ...name)).contentsAt(table, parsePoint(run))
    );
  // Typed together, so that 1.10 in a file equals 1.1 in the database.
  const frame = await frameOf(
    { ...both[0], columns: sameColumns(both, table), rows: both.flatMap(({ rows }) => rows) },
    context
  );
  const texts = (await frame.asText().run()) as (string | null)[][];
  const [before, after] = [
    texts.slice(0, both[0].rows.length),
    texts.slice(both[0].rows.length)
  ].map(rows => {
    // A row's key is its channel, and its count among the rows of that channel.
    const seen = new Map<string | null, number>();
    return new Map(
      rows.map(row => [
        `${seen.set(row[0], (seen.get(row[0]) ?? 0) + 1).get(row[0])} ${row[0]}`,
        row
      ])
    );
  });
  const [key, ...others] = frame.columns;
  const rows = [...new Set([...before.keys(), ...after.keys()])].flatMap(id => {
    const [old, now] = [before.get(id), after.get(id)];
    const status = !old ? 'added' : !now ? 'removed' : 'changed';
    return (others.length > 0 ? others : [key]).flatMap(column => {
      const [from, to] = [old, now].map(row => row?.[frame.columns.indexOf(column)] ?? null);
      const change =
        isNumeric(column) && from && to
          ? String(Number((Number(to) - Number(from)).toPrecision(12)))
          : null;
      return old && now && from === to
        ? []
        : [[(old ?? now)![0], status, column.name, from, to, change]];
    });
  });
  const columns = [
    key,
    ...columnsOfType('VARCHAR', 'status', 'column', 'before', 'after'),
    ...columnsOfType('DOUBLE', 'change')
  ];
  const names = uniqueNames(columns.map(column => column.name));
  return fromPostgresText(
    [rows],
    columns.map((column, at) => ({ ...column, name: names[at] }))
  );
}

export function gapsOf(
  set: CalibrationSet,
  ranges: readonly Interval[]
): (Interval & { table: string })[] {
  return set
    .tables()
    .flatMap(table =>
      ranges.flatMap(range => gapsIn(set.timeline(table), range)).map(gap => ({ ...gap, table }))
    );
}

export async function gaps(context: Context, name: SetName, runs: string): Promise<DataFrame> {
  const found = gapsOf(await CalibrationSet.open(context, ...name), [parseInterval(runs)]);
  return fromPostgresText(
    [found.map(gap => [gap.table, intervalText(gap), ...endsOf(gap)])],
    [...columnsOfType('VARCHAR', 'table', 'gap'), ...columnsOfType('BIGINT', ...INTERVAL_COLUMNS)]
  );
}
