import type { Column } from '../../plan/column';
import type { DataFrame } from '../dataframe';
import { literal } from '../../plan/expression';
import { convertTo, losslessType, type Part } from './common-type';

/** Rows one after another. Columns are matched by name; one that a frame lacks is missing there. */
export async function concat(frames: readonly DataFrame[]): Promise<DataFrame> {
  const parts = new Map<string, Part[]>();
  for (const frame of frames) {
    for (const field of frame.fields) {
      parts.set(field.column.name, [...(parts.get(field.column.name) ?? []), { frame, field }]);
    }
  }
  const columns: Column[] = [];
  for (const [name, sources] of parts) columns.push(await losslessType(name, sources));
  return stack(
    frames.map(frame =>
      frame.project(
        columns.map(column => {
          const part = parts.get(column.name)!.find(source => source.frame === frame);
          return {
            column,
            value: part ? convertTo(part.field, column) : literal(null, column.sql)
          };
        })
      )
    )
  );
}

/** `concat`, for frames that have the same columns. */
export function stack(frames: readonly DataFrame[]): DataFrame {
  const inputs = frames.map(frame => frame.plan);
  return frames[0].derive({ kind: 'concat', inputs, width: inputs[0].width });
}
