// Saves a state for another process to load, for the file cache and the remote cache.
import { State, type StateRecord } from '../state/state';
import type { StateTypes } from '../state/state-types';

export const CACHE_FORMAT = 1;

/** The JSON part of a saved state. `saved` is what its type's `storage.save` returned. */
export interface SavedState {
  format: number;
  type: string;
  saved: unknown;
  record: StateRecord;
}

/** Whether a state can be saved exactly, and is worth saving. */
export function canPersist({ type, record }: State): boolean {
  const isSimple = (item: unknown): boolean =>
    ['string', 'boolean'].includes(typeof item) || Number.isFinite(item) || item === null;
  const survivesJson = Object.values(record.vars).flat().every(isSimple);
  // A store key's bytes are kept by the store already.
  const isInStore = record.resource !== undefined;
  // Writing would fetch a whole remote table, for an entry that soon expires.
  const expires = record.dependencies.some(({ kind }) => kind === 'source');
  return type.storage !== undefined && !isInStore && !expires && survivesJson;
}

export async function saveState({ type, record, data }: State, file: string): Promise<SavedState> {
  return {
    format: CACHE_FORMAT,
    type: type.identifier,
    saved: await type.storage!.save(data, file),
    record
  };
}

export async function loadState(
  { type, saved, record }: SavedState,
  file: string,
  types: StateTypes
): Promise<State> {
  return new State(await types.named(type).storage!.load(file, saved), record, types);
}
