// This folder holds the subcommands of `liquer conditions`: commits.ts those that write, and
// prints.ts those that read. This file is what they share.
import fs from 'node:fs';
import path from 'node:path';
import type { Context } from '../../engine/evaluation/context';
import { LiquerError } from '../../base/errors';
import type { WriteOptions } from '../backends/backend';
import type { ConditionsDatabase } from '../database';

export interface Subcommand {
  /** Its options, as the help shows them. One in brackets may be left out, and one with no value is a switch. */
  readonly usage: string;
  readonly doc: string;
  /** The names that it had earlier. */
  readonly aliases?: readonly string[];
  /** Returns the lines to print. */
  run(request: Request): Promise<string[]>;
}

/**
 * One call of the tool: its options, by their names without `--`, and the database that it works
 * on.
 */
export class Request {
  constructor(
    private readonly given: ReadonlyMap<string, string[]>,
    readonly database: ConditionsDatabase,
    readonly context: Context
  ) {}

  has(name: string): boolean {
    return this.given.has(`--${name}`);
  }

  optional(name: string): string | undefined {
    const [value, ...others] = this.given.get(`--${name}`) ?? [];
    if (others.length > 0) throw new LiquerError(`--${name} is given more than once`);
    return value;
  }

  text(name: string): string {
    return this.optional(name) ?? '';
  }

  number(name: string): number {
    return wholeNumber(this.text(name), name);
  }

  /** Numbers with commas between, or in the file of that name. */
  numbers(name: string): number[] {
    const text = this.text(name);
    const file = path.resolve(this.context.engine.cwd, text);
    const isFile = !/^[\d,\s]*$/.test(text) && fs.existsSync(file);
    const items = (isFile ? fs.readFileSync(file, 'utf8') : text).trim().split(/[,\s]+/);
    return items.map(item => wholeNumber(item, name));
  }

  get writing(): WriteOptions {
    const isVerbose = this.has('verbose') && this.number('verbose') > 0;
    const onStatement = isVerbose ? (text: string) => console.error(text.slice(0, 200)) : undefined;
    return { isDryRun: this.has('dry-run'), isAdmin: this.has('admin'), onStatement };
  }
}

function wholeNumber(text: string, name: string): number {
  if (!/^\d{1,9}$/.test(text))
    throw new LiquerError(`--${name} takes whole numbers, not "${text}"`);
  return Number(text);
}
