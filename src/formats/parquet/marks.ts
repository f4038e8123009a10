import type { DataFrame } from '../../dataframe/dataframe';
import { FlatTable } from '../arrow/flatbuffer';
import { marksOfType, readSchema } from '../arrow/schema';
import { marked, markedBy, MARKS_KEY, type Marks } from '../marks';

/** Parquet has no zones and no durations. Arrow's writers keep them in a copy of their own schema. */
export function withMarks(frame: DataFrame, metadata: ReadonlyMap<string, string>): DataFrame {
  const ofArrow = marksInSchema(metadata.get('ARROW:schema'));
  const columns = frame.columns.map(column => marked(column, ofArrow.get(column.name)));
  return frame.derive(frame.plan, markedBy(metadata.get(MARKS_KEY), columns));
}

function marksInSchema(base64 = ''): Map<string, Marks> {
  try {
    const bytes = Buffer.from(base64, 'base64');
    // A message: its length, after a continuation mark in all but old files.
    const message = FlatTable.root(bytes.subarray(bytes.readInt32LE(0) === -1 ? 8 : 4));
    const { fields } = readSchema(message.table(2)!);
    return new Map(fields.map(({ name, type }) => [name, marksOfType(type)]));
  } catch {
    return new Map();
  }
}
