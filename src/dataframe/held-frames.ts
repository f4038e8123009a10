// Names for the dataframes that a program holds, so that a query can start from one and be cached.
import { randomUUID } from 'node:crypto';
import type { DataFrame } from './dataframe';

const names = new WeakMap<DataFrame, string>();
const frames = new Map<string, WeakRef<DataFrame>>();
const forget = new FinalizationRegistry<string>(name => frames.delete(name));

/** A name that `var` knows while the frame lives. It is never used again, so its results cannot go stale. */
export function nameOfFrame(frame: DataFrame): string {
  if (!names.has(frame)) {
    const name = `_df_${randomUUID().replaceAll('-', '')}`;
    names.set(frame, name);
    frames.set(name, new WeakRef(frame));
    forget.register(frame, name);
  }
  return names.get(frame)!;
}

const origins = new WeakMap<DataFrame, { query: string; inputs: readonly unknown[] }>();

/** Note the query that gave a frame. Its `inputs` are kept, so that their names in it stay good. */
export function noteOrigin(frame: DataFrame, query: string, inputs: readonly unknown[]): void {
  // A frame with a name may be an input of this very query.
  if (!names.has(frame)) origins.set(frame, { query, inputs });
}

export function originOf(frame: DataFrame): string | undefined {
  return origins.get(frame)?.query;
}

export function frameNamed(name: string): DataFrame | undefined {
  return frames.get(name)?.deref();
}
