// Generated variable names for the dataframes that a program holds, so that a query can start from
// one (`df.query`) and be cached.
import { randomUUID } from 'node:crypto';
import type { DataFrame } from './dataframe';

const names = new WeakMap<DataFrame, string>();
const frames = new Map<string, WeakRef<DataFrame>>();
const forget = new FinalizationRegistry<string>(name => frames.delete(name));

/**
 * A name by which the `var` command finds the frame while it lives. No name is reused, so cached
 * results cannot go stale.
 */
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

/**
 * Record the query that gave a frame. `inputs` are kept alive with it, so that their names in that
 * query still resolve.
 */
export function noteOrigin(frame: DataFrame, query: string, inputs: readonly unknown[]): void {
  // A frame that has a name may be an input of this very query, and cannot be its own origin.
  if (!names.has(frame)) origins.set(frame, { query, inputs });
}

export function originOf(frame: DataFrame): string | undefined {
  return origins.get(frame)?.query;
}

export function frameNamed(name: string): DataFrame | undefined {
  return frames.get(name)?.deref();
}
