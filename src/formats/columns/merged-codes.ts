// Warns when a column has codes such as 250.1 and 250.10, which merge once they are read as
// numbers.
import { setImmediate as pause } from 'node:timers/promises';
import type { DataFrame } from '../../dataframe/dataframe';
import { columnOf } from '../../plan/column';
import type { Log } from '../../runtime/log';
import { currentScope } from '../../runtime/scope';
import { tableFileProvider } from '../kept/pin';
import type { BlockScanner } from './blocks';
import type { Conversion } from './conversion';
import type { PageFile } from './pages';
import { writeTable, type RowGroup } from './parquet-file';
import { CannotReuse } from './reuse';
import type { ScannedBlock } from './schedule';

type Blocks = readonly ScannedBlock<unknown>[];

interface FloatColumn {
  readonly name: string;
  readonly key?: string;
  readonly index: number;
}

/** Names of quantities. In such a column a trailing zero means nothing, so it is not checked. */
const QUANTITY =
  /(?:^|[^a-z])(?:price|amount|cost|total|fee|fare|salary|balance|weight|height|length|temp(?:erature)?|lat(?:itude)?|lon(?:gitude)?)s?(?:$|[^a-z])/i;

/**
 * Whether some value ends in a zero, and one with as many whole digits has fewer places. That is
 * never so where a program wrote a fixed number of places, or as few as it could.
 */
function mayHaveMergedCodes(blocks: Blocks, column: number): boolean {
  const all = new Uint32Array(32);
  for (const { groups } of blocks)
    for (const { columns } of groups) {
      const shapes = columns[column]?.shapes ?? [];
      for (let at = 0; at < shapes.length; at += 3) {
        all[2 * shapes[at]] |= shapes[at + 1];
        all[2 * shapes[at] + 1] |= shapes[at + 2];
      }
    }
  // Words come in pairs: the counts of places seen, then those that ended in a zero. `read & -read`
  // is the lowest bit, and so the fewest places.
  return all.some((read, at) => at % 2 === 0 && read > 0 && all[at + 1] >= 2 * (read & -read));
}

/** Warn of two spellings of one number. Only columns that may have them are read again, as text. */
export async function warnOfMergedCodes(
  file: string,
  floats: readonly FloatColumn[],
  blocks: Blocks,
  scannerFor: (output: PageFile) => BlockScanner<unknown>,
  log: Log
): Promise<void> {
  const suspects = floats.filter(
    ({ name, index }) => !QUANTITY.test(name) && mayHaveMergedCodes(blocks, index)
  );
  if (suspects.length === 0) return;
  if (blocks.some(block => !block.pieces)) throw new CannotReuse();
  const width = blocks.flatMap(({ groups }) => groups)[0].columns.length;
  const conversions = Array<Conversion | undefined>(width).fill(undefined);
  for (const { index, key } of suspects)
    conversions[index] = { requiredPatterns: [], normalizesText: false, key };
  // Write to a scratch file, not the cache folder: this table is not to be kept.
  const texts = await tableFileProvider.exit(() =>
    writeTable(file, async output => {
      const scanner = scannerFor(output);
      const groups: RowGroup[] = [];
      for (const { pieces } of blocks) {
        currentScope().signal?.throwIfAborted();
        for (const { rows, columns } of scanner.scan({ pieces: pieces!, conversions })!.groups)
          groups.push({ rows, chunks: suspects.map(({ index }) => columns[index]!.chunk!) });
        await pause();
      }
      return { columns: suspects.map(({ name }) => columnOf(name, 'VARCHAR')), groups };
    })
  );
  for (const index of suspects.keys()) await warnOfMergedPair(texts, index, log);
}

/** Warn if one of the columns of text has two spellings of one number. */
export async function warnOfMergedPair(texts: DataFrame, index: number, log: Log): Promise<void> {
  const { name } = texts.columns[index];
  if (QUANTITY.test(name)) return;
  const [pair] = await texts
    .project([texts.fields[index]])
    .run(
      select =>
        `SELECT min(v), max(v) FROM (${select}) AS t(v) WHERE regexp_full_match(v, '[^eE]*[.,][0-9]+') ` +
        `GROUP BY rtrim(v, '0') HAVING min(v) <> max(v) ORDER BY 1 LIMIT 1`
    );
  if (pair)
    log.warn(
      `Column "${name}": "${pair[0]}" and "${pair[1]}" were read as one number. If they are codes, the option text=COLUMN keeps them apart.`,
      { code: 'merged-codes', column: name, options: [`text=${name}`] }
    );
}
