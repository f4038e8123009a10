// Zoned and INT96 timestamps, and times of day, are cut to microseconds. Many files have such a type
// and no finer digits, as pandas 2 and Polars write nanoseconds, so the stored values are looked at.
import type { Content } from '../../runtime/content';
import { bytesAt } from '../packing/input';
import { selectFromPages } from './excerpt';
import { chunksOf, type ColumnChunk, type Leaf } from './metadata';

/** Opening a file must stay quick, so of a larger column only some row groups are looked at. */
const MAX_SAMPLE_BYTES = 32e6;
/** The enum Type. */
const [INT64, FIXED_LEN_BYTE_ARRAY] = [2, 7];

/** An INT96 starts with the nanoseconds of its day, as a little-endian integer of under 48 bits. */
const NANOSECONDS_OF_INT96 = `CAST('0x' || ${[11, 9, 7, 5, 3, 1].map(at => `substring(hex(c), ${at}, 2)`).join(' || ')} AS BIGINT)`;

/** The leaves whose type can hold finer digits than are read. */
export function leavesThatMayBeCut(
  leaves: readonly Leaf[],
  metadata: ReadonlyMap<string, string>
): Leaf[] {
  // Spark writes INT96 by default, and has only microseconds to put in it.
  const isFromSpark = metadata.has('org.apache.spark.version');
  return leaves.filter(({ physicalType, logicalType, repetitions }) =>
    physicalType === 'INT96'
      ? !isFromSpark && repetitions.length === 1
      : logicalType.includes('NANOS=NanoSeconds') &&
        (logicalType.includes('isAdjustedToUTC=1') ||
          (logicalType.startsWith('TimeType') && repetitions.length === 1))
  );
}

/** The positions of the top-level columns that lose digits. */
export async function columnsWithNanoseconds(
  content: Content,
  leaves: readonly Leaf[],
  metadata: ReadonlyMap<string, string>
): Promise<Set<number>> {
  const suspects = leavesThatMayBeCut(leaves, metadata);
  const found = new Set<number>();
  for (const [index, chunks] of (await chunksOf(content, suspects)).entries())
    if (await hasNanoseconds(content, suspects[index], chunks)) found.add(suspects[index].column);
  return found;
}

async function hasNanoseconds(
  content: Content,
  { physicalType, repetitions }: Leaf,
  chunks: readonly ColumnChunk[]
): Promise<boolean> {
  const filled = chunks.filter(({ rows }) => rows > 0);
  if (filled.length === 0) return false;
  const step = Math.ceil(filled.reduce((sum, { size }) => sum + size, 0) / MAX_SAMPLE_BYTES);
  const sample = filled
    .filter((_, index) => index % step === 0)
    .map(chunk => ({ ...chunk, bytes: bytesAt(content.path(), chunk.start, chunk.size) }));
  const isInt96 = physicalType === 'INT96';
  const test =
    repetitions.length > 1 || repetitions[0] > 1
      ? String.raw`regexp_matches(CAST(c AS VARCHAR), '[1-9]\d?\d?\b')`
      : `${isInt96 ? NANOSECONDS_OF_INT96 : 'c'} % 1000 <> 0`;
  const leaf = isInt96 ? { 1: FIXED_LEN_BYTE_ARRAY, 2: 12 } : { 1: INT64 };
  const [row] = await selectFromPages(`bool_or(${test})`, leaf, repetitions, sample);
  return row?.[0] === true;
}
