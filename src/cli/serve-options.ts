import { LiquerError } from '../base/errors';
import type { ServeOptions } from '../server/options';
import type { Options } from './options';

/** What `liquer serve` and `%lq_serve` both take. */
export const SERVE_OPTIONS = {
  '--port': 'value',
  '--token': 'value',
  '--prefix': 'value',
  '--root': 'value',
  '--private-host': 'value',
  '--hostname': 'value',
  '--timeout': 'value',
  '--max-body': 'value'
} as const;

export function serveOptionsOf({ given }: Options): ServeOptions {
  const number = (name: string, max: number): number | undefined => {
    const text = given.get(name)?.at(-1);
    if (text === undefined) return undefined;
    if (/^\d+(\.\d+)?(e\d+)?$/.test(text) && Number(text) <= max) return Number(text);
    throw new LiquerError(`${name} must be a number up to ${max}, not "${text}"`);
  };
  return {
    port: number('--port', 65_535),
    token: given.get('--token')?.at(-1) ?? process.env.LIQUER_TOKEN,
    prefix: given.get('--prefix')?.at(-1),
    roots: given.get('--root'),
    privateHosts: given.get('--private-host'),
    hostnames: given.get('--hostname'),
    timeoutSeconds: number('--timeout', 2e6),
    maxBodyBytes: number('--max-body', 1e12)
  };
}
