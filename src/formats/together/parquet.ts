// Copies many small Parquet files into one. Read one by one, each would cost several statements now,
// and a scan of its own in every query.
import { DatabaseError } from '../../dataframe/database-errors';
import { DataFrame } from '../../dataframe/dataframe';
import { columnOf } from '../../plan/column';
import { isEnum } from '../../plan/enums';
import { at } from '../../plan/expression';
import type { Plan } from '../../plan/plan';
import type { Content } from '../../runtime/content';
import { HeldLog, type Log } from '../../runtime/log';
import { FILE_NUMBER } from '../columns/file-numbers';
import { keptTogether } from '../kept/tables';
import { CannotConcatenate, concatenate } from '../parquet/concatenate';
import { layoutSignature } from '../parquet/footer';
import { keyValuesOf, leavesOf } from '../parquet/metadata';
import { leavesThatMayBeCut } from '../parquet/nanoseconds';
import { readDataFrame } from '../read';
import type { Part } from './stack';

/** Fewer files, or larger ones, are better read in place, and only as far as a query needs. */
const MIN_FILES = 16;
const MAX_FILE_BYTES = 4e6;
/** Row groups with fewer rows cost each query more than their values do, so DuckDB stores them. */
const MIN_ROWS_PER_FILE = 500;

/** What messages call the files, and what tells them from others in the cache folder. */
interface Request {
  readonly name: string;
  readonly key: unknown;
}

/** A part for each large set of `files` that are alike. The caller reads the rest one by one. */
export async function readSmallParquet(
  contents: readonly Content[],
  files: readonly number[],
  { name, key }: Request,
  log: Log
): Promise<Part[]> {
  const small = files.filter(file => contents[file].size <= MAX_FILE_BYTES);
  if (small.length < MIN_FILES) return [];
  const held = new HeldLog();
  const parts: Part[] = [];
  try {
    for (const files of setsOfAlike(contents, small)) {
      const own = files.map(file => contents[file]);
      const frame =
        files.length >= MIN_FILES &&
        (await readAlike(own, { name, key: [key, 'parquet', parts.length] }, held));
      if (frame) parts.push({ files, frame });
    }
  } catch (error) {
    // Reading them one by one names the file that is damaged, or is not Parquet.
    if (error instanceof DatabaseError || error instanceof CannotConcatenate) return [];
    throw error;
  }
  held.passTo(log);
  return parts;
}

/** The positions of files with the same schema, and the same notes on it in their footers. */
function setsOfAlike(contents: readonly Content[], files: readonly number[]): number[][] {
  const sets = new Map<string | number, number[]>();
  for (const file of files) {
    const key = layoutSignature(contents[file]) ?? file;
    if (sets.get(key)?.push(file) === undefined) sets.set(key, [file]);
  }
  return [...sets.values()];
}

/**
 * The first file's corrections, applied to the rows of all. Undefined if they hold for that file
 * only, as its categories or its index do.
 */
async function readAlike(
  contents: readonly Content[],
  request: Request,
  log: Log
): Promise<DataFrame | undefined> {
  const held = new HeldLog();
  const first = await readDataFrame(contents[0], 'parquet', {}, held);
  const steps: (Plan & { kind: 'project' })[] = [];
  let leaf = first.plan;
  for (; leaf.kind === 'project'; leaf = leaf.input) steps.unshift(leaf);
  // A column of this name would hide DuckDB's own.
  const isUnfit = first.columns.some(
    ({ name, sql }) => isEnum(sql) || /^file_row_number$/i.test(name)
  );
  if (leaf.kind !== 'parquet' || isUnfit) return undefined;
  // Only each file's own values show whether it needs a warning of lost nanoseconds.
  const [leaves, metadata] = [await leavesOf(contents[0]), await keyValuesOf(contents[0])];
  if (leavesThatMayBeCut(leaves, metadata).length > 0) return undefined;
  // The steps below give the columns their names and types.
  const columns = Array.from({ length: leaf.width }, (_, index) =>
    columnOf(`c${index}`, 'VARCHAR')
  );
  const all = await keptTogether(contents, { ...request, options: {} }, held, async () => ({
    frame: await concatenate(request.name, contents, columns)
  }));
  const areTiny = (await all.count()) < MIN_ROWS_PER_FILE * contents.length;
  const { plan: rows } = areTiny ? await all.materialize() : all;
  const plan = steps.reduce<Plan>(
    (input, step) => ({
      ...step,
      input,
      values: [...step.values, at(input.width - 1)],
      width: step.width + 1
    }),
    rows
  );
  held.passTo(log);
  return new DataFrame(plan, [...first.columns, FILE_NUMBER]);
}
