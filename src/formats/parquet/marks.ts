import type { DataFrame } from '../../dataframe/dataframe';
import { FlatTable } from '../arrow/flatbuffer';
import { marksOfType, readSchema, type ArrowType } from '../arrow/schema';
import { applyMarks, applyStoredMarks, MARKS_KEY } from '../marks';

/**
 * Restores what Parquet's types cannot say, such as time zones and durations. Arrow's writers keep
 * that in a copy of their schema in the footer, and ours under `MARKS_KEY`.
 */
export function withMarks(
  frame: DataFrame,
  metadata: ReadonlyMap<string, string>,
  types: ReadonlyMap<string, ArrowType>
): DataFrame {
  const columns = frame.columns.map(column => {
    const type = types.get(column.name);
    return applyMarks(column, type && marksOfType(type));
  });
  return frame.derive(frame.plan, applyStoredMarks(metadata.get(MARKS_KEY), columns));
}

/** The types that the columns had in Arrow, by name. Empty if the file was not written from Arrow. */
export function arrowTypesOf(metadata: ReadonlyMap<string, string>): Map<string, ArrowType> {
  try {
    const bytes = Buffer.from(metadata.get('ARROW:schema') ?? '', 'base64');
    // An IPC message: a continuation marker (not in old files), its length, and then its metadata.
    const message = FlatTable.root(bytes.subarray(bytes.readInt32LE(0) === -1 ? 8 : 4));
    const { fields } = readSchema(message.table(2)!);
    return new Map(fields.map(({ name, type }) => [name, type]));
  } catch {
    return new Map();
  }
}
