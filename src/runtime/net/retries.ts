// Which faults are worth a retry, and how long to wait before it.
import { setTimeout as sleep } from 'node:timers/promises';
import { currentScope } from '../scope';

/** An HTTP status or an error's code. */
export type Fault = number | string;

export interface Retries {
  /** Default: 4. */
  readonly attempts?: number;
  /** The first pause between attempts. Each is twice as long as the last, up to 30 s. Default: 0.25. */
  readonly pauseSeconds?: number;
  /** The faults after which the request is sent again. Default: `TRANSIENT_FAULTS`. */
  readonly retryOn?: readonly Fault[];
}

/** Our error code for a host that stayed silent for too long. */
export const TIMED_OUT = 'TIMED_OUT';
/** Our error code for a reply that its reader found to be incomplete or corrupt. */
export const DAMAGED_REPLY = 'DAMAGED_REPLY';
export const CONNECTION_CUT: readonly Fault[] = ['ECONNRESET', 'EPIPE'];
export const TRANSIENT_FAULTS: readonly Fault[] = [
  ...CONNECTION_CUT,
  DAMAGED_REPLY,
  'EAI_AGAIN',
  408,
  429,
  502,
  503,
  504
];

const MAX_BACKOFF_SECONDS = 30;
/** If `Retry-After` asks for a longer wait, the request fails at once. */
export const MAX_RETRY_AFTER_SECONDS = 60;

export const errorWithCode = (message: string, code?: string): Error =>
  Object.assign(new Error(message), { code });

/** Seconds until the next attempt, or undefined if there is to be none. */
export function backoffSeconds(
  { attempts = 4, pauseSeconds = 0.25, retryOn = TRANSIENT_FAULTS }: Retries,
  attempt: number,
  fault: Fault | undefined
): number | undefined {
  if (!(attempt < attempts) || !retryOn.map(String).includes(String(fault))) return undefined;
  // Jitter, so that many jobs do not all come back at once.
  return (
    Math.min(MAX_BACKOFF_SECONDS, pauseSeconds * 2 ** (attempt - 1)) * (0.5 + Math.random() / 2)
  );
}

/**
 * The seconds in `Retry-After` (RFC 9110 §10.2.3). A date is counted from the reply's `Date`, since
 * our clock may differ.
 */
export function retryAfterSeconds(retryAfter = '', date = ''): number {
  if (/^\d+(\.\d+)?$/.test(retryAfter)) return Number(retryAfter);
  return Math.max(0, (Date.parse(retryAfter) - (Date.parse(date) || Date.now())) / 1000) || 0;
}

export async function pause(seconds: number, host: string): Promise<void> {
  const { signal, onProgress } = currentScope();
  if (seconds >= 1) onProgress?.({ message: `Asking ${host} again in ${Math.round(seconds)} s` });
  await sleep(seconds * 1000, undefined, { signal });
}
