import { LiquerError } from '../base/errors';
import type { Finding } from '../base/finding';

/** A served query asked for something that the server does not allow. */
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
  /** Whether a path is under one of the server's roots, or is a folder above one. It never throws. */
  reaches(file: string): boolean;
  /** Like `checkFile`, for a file in the store whose folder is `root`. That folder counts as a root. */
  checkStoreFile(file: string, root: string): void;
  /** `address` is an IP address that `host` resolved to. */
  checkAddress(host: string, address: string): void;
  checkVariable(name: string, typeIdentifier: string, isList: boolean): void;
}
