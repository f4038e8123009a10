import type { Column } from '../../dataframe/column';
import { DataFrame } from '../../dataframe/dataframe';
import { columnsIn, literal, type Expression } from '../../dataframe/expression';
import { testsOf, withLeaf, type Plan, type Source } from '../../dataframe/plan';
import { READ_FORMATS } from '../../dataframe/read';
import { commonType, convertTo, losslessType } from '../../dataframe/verbs/common-type';
import { concat, stack } from '../../dataframe/verbs/concat';
import type { Context } from '../../engine/context';
import { formatOf } from '../../engine/mime';
import { currentScope } from '../../engine/scope';
import { LiquerError } from '../../query/errors';
import { actionText } from '../../query/tree';
import { Recent } from '../recent';
import { REMOTE_DEFAULTS, type Needs } from '../table-server';
import { isData, type Entry } from './listing';
import { Partitions } from './partitions';

export interface Folder {
  /** Ends in a slash. */
  readonly location: string;
  readonly entries: readonly Entry[];
  /** The arguments of `df_from` after the path. */
  readonly reading: readonly string[];
  /** Too slow to read whole just for its types. */
  readonly isCostly: boolean;
}

/** A longer union would pass DuckDB's limit on nesting. */
const FILES_PER_UNION = 100;
const READ_AT_ONCE = 8;

/** A folder's files as one table, in the order of their paths. */
export async function readFolder(
  folder: Folder,
  context: Context,
  needs?: Needs
): Promise<DataFrame> {
  const paths = tablePaths(folder, context);
  const partitions = await Partitions.of(paths, context);
  const read = async (
    index: number,
    evaluate = context.evaluate.bind(context)
  ): Promise<DataFrame> => {
    const rows: DataFrame = (
      await evaluate(actionText('df_from', folder.location + paths[index], ...folder.reading))
    ).get();
    return partitions?.add(index, rows) ?? rows;
  };
  const all = [...paths.keys()];
  if (!partitions || (!needs && !folder.isCostly)) return unite(await readEach(all, read), concat);
  if (!needs)
    return lazyFolder(folder, paths, partitions, await read(0), index =>
      read(index, query => evaluateLater(context, query))
    );

  const names = partitions.columns.map(({ name }) => name.toLowerCase());
  const isListed = needs.distinctOver?.every(name => names.includes(name));
  const chosen = isListed ? [] : await partitions.matching(frame => needs.filter(frame));
  const rows = isListed
    ? partitions.frame
    : chosen.length > 0
      ? await unite(await readEach(chosen, read), concat)
      : (await read(0)).slice(0, 0);
  const table = await rows.materialize();
  const madeBy = [
    { place: folder.location, request: `read ${chosen.length} of ${paths.length} files` }
  ];
  return table.derive({ ...table.plan, madeBy } as Plan);
}

function tablePaths({ location, entries, reading: [format] }: Folder, context: Context): string[] {
  const files = entries
    .filter(({ path, size }) => size > 0 && path.split('/').every(isData))
    .map(({ path }) => path);
  const isTable = (file: string): boolean =>
    Boolean(format) || !/\.[^/]*$/.test(file) || READ_FORMATS.includes(formatOf(file) ?? '');
  const others = files.filter(file => !isTable(file));
  if (others.length === files.length) throw new LiquerError(`${location} holds no table files`);
  if (others.length > 0)
    context.warn(
      `${others.length} file(s) in ${location} are not tables and were left out, such as ${others[0]}.`
    );
  return files.filter(isTable).sort();
}

/** The query that opened the folder has ended, so its log takes no more warnings. */
async function evaluateLater({ engine }: Context, query: string): ReturnType<Context['evaluate']> {
  const state = await engine.evaluate(query);
  if (!currentScope().context)
    state.warnings.forEach(warning => console.warn(`Warning: ${warning}`));
  return state;
}

async function readEach(
  indexes: readonly number[],
  read: (index: number) => Promise<DataFrame>
): Promise<DataFrame[]> {
  const frames: DataFrame[] = [];
  for (let done = 0; done < indexes.length; done += READ_AT_ONCE) {
    currentScope().onProgress?.({ done, total: indexes.length, message: 'Reading files' });
    frames.push(
      ...(await Promise.all(indexes.slice(done, done + READ_AT_ONCE).map(index => read(index))))
    );
  }
  return frames;
}

async function unite(
  frames: DataFrame[],
  join: (frames: DataFrame[]) => DataFrame | Promise<DataFrame>
): Promise<DataFrame> {
  if (frames.length <= FILES_PER_UNION) return join(frames);
  const groups: DataFrame[] = [];
  for (let at = 0; at < frames.length; at += FILES_PER_UNION)
    groups.push(await (await join(frames.slice(at, at + FILES_PER_UNION))).materialize());
  return unite(groups, join);
}

/** The first file gives the columns. The others are read once a filter has said which are needed. */
function lazyFolder(
  folder: Folder,
  paths: string[],
  partitions: Partitions,
  first: DataFrame,
  read: (index: number) => Promise<DataFrame>
): DataFrame {
  const fetched = new Recent<Plan>(REMOTE_DEFAULTS.lifetimeSeconds);
  const place = folder.location;
  const isOnPaths = (value: Expression): boolean =>
    columnsIn(value).every(index => index >= 0 && index < partitions.columns.length);
  const fetch = async (tests: Expression[]): Promise<Plan> => {
    const chosen = await partitions.matching(frame =>
      tests.reduce((rows, test) => rows.filter(test), frame)
    );
    if (chosen.length === 0) return first.slice(0, 0).plan;
    const fitted = async (index: number): Promise<DataFrame> =>
      fit(await read(index), first.columns, paths[index], paths[0]);
    return fetched.get(
      chosen.join(),
      async () => (await unite(await readEach(chosen, fitted), stack)).plan
    );
  };
  const source: Source = {
    take(plan) {
      if (
        plan.kind === 'distinct' &&
        plan.input.kind === 'project' &&
        plan.input.values.every(isOnPaths) &&
        testsOf(plan.input.input)?.every(isOnPaths)
      ) {
        const listed = partitions.frame.project(
          first.columns.map(
            (column, index) => partitions.frame.fields[index] ?? { column, value: literal(null) }
          )
        );
        return {
          place,
          request: 'distinct values from the paths; no file is read',
          run: async () => withLeaf(plan, listed.plan)
        };
      }
      const tests = testsOf(plan)?.filter(isOnPaths);
      const names = new Set(tests?.flatMap(columnsIn).map(index => first.columns[index].name));
      const request =
        names.size > 0
          ? `of ${paths.length} files, read those with a matching ${[...names].join(' and ')}`
          : `read all ${paths.length} files`;
      return tests && { place, request, run: async () => withLeaf(plan, await fetch(tests)) };
    }
  };
  return new DataFrame({ kind: 'source', source, width: first.columns.length }, first.columns);
}

/** A file's rows under the first file's columns, or an error if anything would be lost. */
async function fit(
  rows: DataFrame,
  columns: readonly Column[],
  file: string,
  firstFile: string
): Promise<DataFrame> {
  const refuse = (problem: string): never => {
    throw new LiquerError(
      `${file} ${problem} ${firstFile}, which set the folder's columns. Read the folder with sql, which takes its columns from all the files that it needs.`
    );
  };
  for (const field of rows.fields) {
    const { name, sql, type } = field.column;
    const target =
      columns.find(column => column.name === name) ?? refuse(`has a column "${name}", unlike`);
    if (sql === target.sql || target.type === 'text') continue;
    const filled = rows.filter({ kind: 'not', value: { kind: 'missing', value: field.value } });
    if ((await filled.count()) === 0) continue;
    const example = rows.project([
      { column: target, value: literal(target.type === 'float' ? '0' : null, target.sql) }
    ]);
    const common =
      target.type === 'float'
        ? await losslessType(name, [
            { frame: rows, field },
            { frame: example, field: example.fields[0] }
          ])
        : commonType(name, [target, field.column]);
    if (common.sql !== target.sql)
      refuse(`has ${type} values in "${name}", which is ${target.type} in`);
  }
  return rows.project(
    columns.map(column => {
      const field = rows.fields.find(own => own.column.name === column.name);
      return { column, value: field ? convertTo(field, column) : literal(null, column.sql) };
    })
  );
}
