import { extensionOf, holdsTable, mimetypeOf } from '../base/mime';
import type { StoreMetadata } from '../engine/store';
import { nameOf } from './keys';

/** The `type_identifier` for extensions that hold neither a table nor plain bytes. */
const TYPES: readonly [RegExp, string][] = [
  [/^(txt|md|html?|css|js|svg|xml|ya?ml)$/, 'text'],
  [/^json$/, 'generic']
];

/** `given`, with the fields that every key has. `facts` are what the store knows of the bytes. */
export function completeMetadata(
  key: string,
  given: Partial<StoreMetadata>,
  facts: Partial<StoreMetadata['fileinfo']> = {}
): StoreMetadata {
  const extension = extensionOf(key);
  return {
    ...given,
    key,
    status: given.status ?? 'ready',
    mimetype: given.mimetype ?? mimetypeOf(extension),
    type_identifier:
      given.type_identifier ??
      TYPES.find(([pattern]) => pattern.test(extension ?? ''))?.[1] ??
      (holdsTable(extension) ? 'dataframe' : 'bytes'),
    fileinfo: { ...given.fileinfo, name: nameOf(key), is_dir: false, ...facts }
  };
}

export function folderMetadata(key: string): StoreMetadata {
  return completeMetadata(key, {}, { is_dir: true });
}

export function withTimestamps(metadata: Partial<StoreMetadata>): Partial<StoreMetadata> {
  const now = new Date().toISOString();
  return { ...metadata, created: now, updated: now };
}
