// Tells what a recipe made, and may make again, from what somebody else put at its key.
import type { Dependency } from '../engine/state/dependencies';
import type { StoreMetadata } from '../engine/store';

/** The metadata field `made_from`: the query that made a key's bytes, and the inputs that it read. */
export interface MadeFrom {
  readonly query: string;
  readonly dependencies: readonly Dependency[];
}

/**
 * The `MadeFrom` objects that this process created. Metadata that was read from a store or sent by
 * a client holds a copy, so it cannot pass its bytes off as a recipe's result.
 */
const createdHere = new WeakSet<object>();

export function madeFrom(query: string, dependencies: readonly Dependency[]): MadeFrom {
  const provenance = { query, dependencies };
  createdHere.add(provenance);
  return provenance;
}

/** Whether this metadata is being written with a recipe's fresh result. */
export const isRecipeOutput = ({ made_from }: Partial<StoreMetadata>): boolean =>
  createdHere.has(made_from as object);

/** A person or the Python LiQuer put these bytes here. Their inputs are unknown, so they are left alone. */
export const isForeign = ({ status, made_from, is_error }: StoreMetadata): boolean =>
  status === 'external' || (!made_from && !is_error);

/**
 * The fields that a recipe writes about its result. They stop being true when the bytes are
 * replaced.
 */
const RECIPE_FIELDS = new Set([
  'made_from',
  'has_recipe',
  'recipes_error',
  'query',
  'status',
  'is_error',
  'message',
  'log',
  'child_log',
  'sources',
  'data_characteristics'
]);

/** Metadata for bytes that no recipe made. */
export function withoutRecipeFields(metadata: Partial<StoreMetadata>): Partial<StoreMetadata> {
  if (!metadata.made_from && !metadata.has_recipe && !metadata.recipes_error) return metadata;
  return Object.fromEntries(Object.entries(metadata).filter(([name]) => !RECIPE_FIELDS.has(name)));
}
