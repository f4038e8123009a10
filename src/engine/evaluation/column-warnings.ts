// A warning about a column follows that column from step to step. It ends, and stays in the log as
// information, when the column is converted or dropped. Once a step has used the column it stays for
// good, since the answer depends on it.
import type { LogEntry } from '../state/metadata';
import type { State } from '../state/state';
import type { ColumnFate } from '../state/state-type';

type Fates = (column: string) => ColumnFate | undefined;

/** What one step made of the columns of its input, or of a sub-query. Worked out on first use. */
export function fatesIn(source: State, result: State, context: object): Fates {
  let fates: ReadonlyMap<string, ColumnFate> | undefined;
  return column =>
    (fates ??= source.type.columns?.fates(source.data, result.data, context))?.get(column);
}

/** An earlier entry of the log, after a step. It is the same object if nothing changed. */
export function afterStep(entry: LogEntry, fateOf: Fates): LogEntry {
  if (!entry.pending) return entry;
  const { pending, ...settled } = entry;
  const columns: string[] = [];
  for (const name of pending.columns) {
    const fate = fateOf(name) ?? 'used';
    if (fate === 'used') return settled;
    if (typeof fate !== 'string') columns.push(...fate);
    else if (fate === 'changed' || !pending.isConvertible) columns.push(name);
  }
  if (columns.length === 0) return { ...settled, kind: 'info' };
  const isSame = JSON.stringify(columns) === JSON.stringify(pending.columns);
  return isSame ? entry : { ...entry, pending: { ...pending, columns: [...new Set(columns)] } };
}

/**
 * A step's own entry. A warning may end if it is about a column that the step made or replaced.
 * Converting again cannot undo what a conversion lost, nor bring back how a number was spelt.
 */
export function asLogged(entry: LogEntry, result: State, inputFateOf: Fates): LogEntry {
  const { kind, column, steps } = entry;
  if (kind !== 'warning' || column === undefined) return entry;
  const holdsNumbers = result.type.columns?.holdsNumbers(result.data, column);
  if (holdsNumbers === undefined) return entry;
  const fate = inputFateOf(column);
  if (fate && fate !== 'converted' && fate !== 'changed') return entry;
  const isConvertible = !fate && (!holdsNumbers || Boolean(steps?.length));
  return { ...entry, pending: { columns: [column], isConvertible } };
}
