import type { DataFrame } from '../../dataframe/dataframe';
import { FlatTable } from '../arrow/flatbuffer';
import { marksOfType, readSchema } from '../arrow/schema';
import { applyMarks, applyStoredMarks, MARKS_KEY, type Marks } from '../marks';

/**
 * Restores what Parquet's types cannot say, such as time zones and durations. Arrow's writers keep
 * that in a copy of their schema in the footer, and ours under `MARKS_KEY`.
 */
export function withMarks(frame: DataFrame, metadata: ReadonlyMap<string, string>): DataFrame {
  const ofArrow = marksInSchema(metadata.get('ARROW:schema'));
  const columns = frame.columns.map(column => applyMarks(column, ofArrow.get(column.name)));
  return frame.derive(frame.plan, applyStoredMarks(metadata.get(MARKS_KEY), columns));
}

function marksInSchema(base64 = ''): Map<string, Marks> {
  try {
    const bytes = Buffer.from(base64, 'base64');
    // An IPC message: a continuation marker (not in old files), its length, and then its metadata.
    const message = FlatTable.root(bytes.subarray(bytes.readInt32LE(0) === -1 ? 8 : 4));
    const { fields } = readSchema(message.table(2)!);
    return new Map(fields.map(({ name, type }) => [name, marksOfType(type)]));
  } catch {
    return new Map();
  }
}
