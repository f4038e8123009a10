// Finds the files, columns and values to suggest. Callers quote them for the query's form.
import fs from 'node:fs';
import path from 'node:path';
import { DataFrame } from '../../dataframe/dataframe';
import { pathsBelow } from '../../dataframe/nested/paths';
import { COLUMN_KINDS } from '../../query/column-words';
import { changesDefinitions } from '../../query/sql-outline';
import { parse } from '../../query/parser';
import { stepsOf } from '../../query/steps';
import type { Query } from '../../query/tree';
import type { Engine } from '../../engine/engine';
import type { Suggestion } from '../../protocol/comm';
import { statOf } from '../../runtime/files/paths';
import { frequentValues } from '../display/frequent-values';

export interface Candidate extends Omit<Suggestion, 'text'> {
  /** Without quotes or escapes. What is typed is matched against this. */
  readonly value: string;
  /** What is inserted, if that is not the value as one word. */
  readonly text?: string;
  /** What a function does, for a form to show. */
  readonly doc?: string;
}

export const keywords = (values: readonly string[] = []): Candidate[] =>
  values.map(value => ({ value, kind: 'keyword' }));

/** Those that start with what is typed, then those that contain it. */
export function matching(candidates: readonly Candidate[], typed: string): Candidate[] {
  const rank = ({ value }: Candidate): number => value.toLowerCase().indexOf(typed.toLowerCase());
  return [
    ...candidates.filter(item => rank(item) === 0),
    ...candidates.filter(item => rank(item) > 0)
  ];
}

/**
 * The last table that was slow to evaluate. JupyterLab drops a completion that comes late, and the
 * extension then asks again. A command from a cell is not cached, so without this the second answer
 * would be as late as the first.
 */
const slowResults = new WeakMap<Engine, { query: string; frame: DataFrame; time: number }>();
const [SLOW_MS, RETRY_WINDOW_MS] = [800, 3000];

/** The table that a query gives, if it does. Pressing Tab must not run a command that has effects. */
export async function frameOf(engine: Engine, query: string): Promise<DataFrame | undefined> {
  const volatile = engine.registry.all().filter(command => command.options.volatile);
  if (volatile.some(({ name }) => new RegExp(`(^|[/~|(\\s])${name}\\b`).test(query)))
    return undefined;
  const run = async () => (changesTables(parse(query)) ? undefined : engine.evaluate(query));
  const [slow, start] = [slowResults.get(engine), performance.now()];
  slowResults.delete(engine);
  if (slow?.query === query && start - slow.time < RETRY_WINDOW_MS) return slow.frame;
  const state = await run().catch(() => undefined);
  const frame = state?.data instanceof DataFrame ? state.data : undefined;
  const time = performance.now();
  if (frame && time - start > SLOW_MS) slowResults.set(engine, { query, frame, time });
  return frame;
}

function changesTables(query: Query): boolean {
  return stepsOf(query).some(
    step =>
      step.kind === 'action' &&
      step.action.arguments.some(given =>
        given.kind === 'link'
          ? changesTables(given.query)
          : step.action.name === 'sql' && changesDefinitions(given.text)
      )
  );
}

export function columnsOf(frame?: DataFrame): Candidate[] {
  return (frame?.columns ?? []).map(({ name, type }) => ({
    value: name,
    kind: 'column',
    detail: type
  }));
}

/** `@number` and its kin, for a list of columns. */
export const KINDS_OF_COLUMN: readonly Candidate[] = keywords(COLUMN_KINDS);

/** After `name.`, the fields of the objects in that column. */
export async function fieldsOf(frame: DataFrame | undefined, typed: string): Promise<Candidate[]> {
  if (!frame || !typed.includes('.')) return [];
  return (await pathsBelow(frame, typed.slice(0, typed.lastIndexOf('.'))))
    .filter(path => !frame.has(path))
    .map(value => ({ value, kind: 'column', detail: 'field' }));
}

export async function valuesOf(
  frame: DataFrame | undefined,
  column: string | undefined,
  typed: string
): Promise<Candidate[]> {
  if (!frame || column === undefined) return [];
  return (await frequentValues(frame, { column: frame.indexOf(column), search: typed })).map(
    ({ value, count }) => ({
      value,
      kind: 'value',
      detail: `${count.toLocaleString('en')} row${count === 1 ? '' : 's'}`
    })
  );
}

export function filesFor({ cwd }: Engine, typed: string): Candidate[] {
  const folder = typed.slice(0, typed.lastIndexOf('/') + 1);
  const place = path.resolve(cwd, folder);
  return fs
    .readdirSync(place)
    .filter(name => !name.startsWith('.') || typed.startsWith(`${folder}.`))
    .map(name =>
      statOf(path.join(place, name))?.isDirectory()
        ? { value: `${folder}${name}/`, kind: 'folder' }
        : { value: folder + name, kind: 'file' }
    );
}
