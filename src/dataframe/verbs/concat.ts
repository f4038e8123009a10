import type { DataFrame } from '../dataframe';
import { literal } from '../../plan/expression';
import { convertTo, losslessTypes } from './common-type';

/** Rows one after another. Columns are matched by name; one that a frame lacks is missing there. */
export async function concat(frames: readonly DataFrame[]): Promise<DataFrame> {
  const own = frames.map(
    frame => new Map(frame.fields.map(field => [field.column.name, { frame, field }]))
  );
  const names = new Set(own.flatMap(parts => [...parts.keys()]));
  const columns = await losslessTypes(
    new Map([...names].map(name => [name, own.flatMap(parts => parts.get(name) ?? [])]))
  );
  return stack(
    frames.map((frame, index) =>
      frame.project(
        columns.map(column => {
          const part = own[index].get(column.name);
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
