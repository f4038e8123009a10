import { LiquerError } from '../base/errors';
import type { Finding } from '../base/finding';

export class AccessError extends LiquerError {
  override name = 'AccessError';
  /** @internal */
  override finding: Finding = { code: 'access-denied' };
}

/**
 * What a query that came over the network may reach. Each check throws an `AccessError`.
 * The checks run whenever a dependency is looked at, so they guard cached results too.
 * @internal
 */
export interface Policy {
  readonly isReadOnly: boolean;
  readonly timeoutSeconds: number;
  checkFile(file: string): void;
  /** Whether a path is under a root, or is a folder on the way to one. It refuses nothing. */
  reaches(file: string): boolean;
  /** For a file inside a store, which counts as a root of its own. */
  checkStoreFile(file: string, root: string): void;
  checkAddress(host: string, address: string): void;
  checkVariable(name: string, typeIdentifier: string, isList: boolean): void;
}
