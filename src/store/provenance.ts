// Tells what a recipe made, and may make again, from what somebody else put at its key.
import type { Dependency } from '../engine/state/dependencies';
import type { StoreMetadata } from '../engine/store';

export interface MadeFrom {
  readonly query: string;
  readonly dependencies: readonly Dependency[];
}

/** Those on their way to a store. What is read back from one is a copy. */
const createdHere = new WeakSet<object>();

export function madeFrom(query: string, dependencies: readonly Dependency[]): MadeFrom {
  const provenance = { query, dependencies };
  createdHere.add(provenance);
  return provenance;
}

export const isRecipeOutput = ({ made_from }: Partial<StoreMetadata>): boolean =>
  createdHere.has(made_from as object);

/** A person or the Python LiQuer put these bytes here. Their inputs are unknown, so they are left alone. */
export const isForeign = ({ status, made_from, is_error }: StoreMetadata): boolean =>
  status === 'external' || (!made_from && !is_error);

/** What recipes say about bytes, which stops being true when the bytes are replaced. */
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
