// A large or remote partitioned folder as a lazy table, so that a filter on the partition columns
// decides which files are read at all.
import type { Column } from '../../plan/column';
import { DataFrame } from '../../dataframe/dataframe';
import { isMissing, literal, not, type Expression } from '../../plan/expression';
import { columnsIn } from '../../plan/walk';
import type { Plan, ExternalTable } from '../../plan/plan';
import { withLeaf } from '../../plan/walk';
import { testsOf } from '../../plan/properties';
import { commonType, convertTo, losslessType } from '../../dataframe/verbs/common-type';
import { LiquerError } from '../../base/errors';
import { ExpiringCache } from '../../runtime/expiring-cache';
import { REMOTE_DEFAULTS } from '../../dataset/source';
import type { Partitions } from './partitions';

/** Reads the files at these positions as one table. The columns in `asText` stay as they are spelt. */
export type FileReader = (
  files: readonly number[],
  asText?: readonly string[]
) => Promise<DataFrame>;

/** How many empty files are skipped in search of one whose rows show the column types. */
const MAX_EMPTY_FILES = 20;

/** The first file with rows gives the columns. The others are read once a filter has said which are needed. */
export async function lazyFolder(
  place: string,
  paths: string[],
  partitions: Partitions,
  read: FileReader
): Promise<DataFrame> {
  let [firstIndex, first] = [0, await read([0])];
  while ((await first.count()) === 0 && firstIndex < Math.min(paths.length - 1, MAX_EMPTY_FILES))
    first = await read([++firstIndex]);
  // Columns that hold text here are read as text from every file. An empty column does not count:
  // it has the type text only for want of evidence.
  const texts: string[] = [];
  for (const { name, type } of first.columns)
    if (type === 'text' && (await hasValues(first, name))) texts.push(name);
  const fetched = new ExpiringCache<Plan>(REMOTE_DEFAULTS.lifetimeSeconds);
  // The partition columns come first in the table.
  const usesOnlyPartitions = (value: Expression): boolean =>
    columnsIn(value).every(index => index < partitions.columns.length);
  const fetch = async (tests: Expression[]): Promise<Plan> => {
    const chosen = await partitions.matching(frame =>
      tests.reduce((rows, test) => rows.filter(test), frame)
    );
    if (chosen.length === 0) return first.slice(0, 0).plan;
    return fetched.get(chosen.join(), async () => (await readConformed(chosen)).plan);
  };
  const readConformed = async (files: readonly number[]): Promise<DataFrame> => {
    const rows = await read(files, texts);
    try {
      return await conformColumns(rows, first.columns, paths[files[0]], paths[firstIndex]);
    } catch (error) {
      // Halve the files until the error names the one at fault.
      const half = Math.ceil(files.length / 2);
      if (files.length > 1)
        for (const some of [files.slice(0, half), files.slice(half)]) await readConformed(some);
      throw error;
    }
  };
  const source: ExternalTable = {
    pushDown(plan) {
      if (
        plan.kind === 'distinct' &&
        plan.input.kind === 'project' &&
        plan.input.values.every(usesOnlyPartitions) &&
        testsOf(plan.input.input)?.every(usesOnlyPartitions)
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
      const tests = testsOf(plan)?.filter(usesOnlyPartitions);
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
async function conformColumns(
  rows: DataFrame,
  columns: readonly Column[],
  file: string,
  firstFile: string
): Promise<DataFrame> {
  const refuse = (column: string, problem: string): never => {
    throw new LiquerError(
      `${file} ${problem} ${firstFile}, which set the folder's columns. Read the folder with sql, which takes its columns from all the files that it needs.`
    ).withFinding({ code: 'folder-column-mismatch', file, column });
  };
  for (const field of rows.fields) {
    const { name, sql, type } = field.column;
    const target =
      columns.find(column => column.name === name) ??
      refuse(name, `has a column "${name}", unlike`);
    if (target.perSecond && (field.column.perSecond ?? 0) > target.perSecond)
      refuse(name, `counts the durations in "${name}" in a finer unit than`);
    const isAlike = sql === target.sql && (type === target.type || target.type === 'text');
    if (isAlike || !(await hasValues(rows, name))) continue;
    if (target.type === 'text')
      refuse(name, `has ${type} values in "${name}", which is empty or text in`);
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
    if (common.sql !== target.sql || common.type !== target.type)
      refuse(name, `has ${type} values in "${name}", which is ${target.type} in`);
  }
  return rows.project(
    columns.map(column => {
      const field = rows.fields.find(own => own.column.name === column.name);
      return { column, value: field ? convertTo(field, column) : literal(null, column.sql) };
    })
  );
}

async function hasValues(frame: DataFrame, name: string): Promise<boolean> {
  return (await frame.filter(not(isMissing(frame.field(name).value))).count()) > 0;
}
