// What Node's file functions throw.
import { messageOf } from '../../base/errors';

export function isMissingFile(error: unknown): boolean {
  return ['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException | null)?.code ?? '');
}

/** A system error's message, without the call and the paths that Node appends. */
export function systemReason(error: unknown): string {
  return messageOf(error).replace(/, \w+ '.*/s, '');
}
