import type { Content } from '../../runtime/content';
import type { Writable } from '../../runtime/files/writing';
import type { Log } from '../../runtime/log';

/** A page that values are being placed in. */
export interface Page {
  /** False in a notebook, where markup must show its value without a script. */
  readonly runsScripts: boolean;
  /** True the first time it is asked about `asset`, so a script is included once. */
  needs(asset: string): boolean;
}

/**
 * Memory that a value keeps alive. Values that share it give the same object, so it counts once.
 */
export interface Retained {
  readonly bytes: number;
}

/**
 * @internal What a step did with a column: its result depends on it; it replaced it, with a value of
 * a chosen type or with another; or it passed it on under these names, of which there may be none.
 */
export type ColumnFate = 'used' | 'converted' | 'changed' | readonly string[];

/**
 * How the engine recognises, copies, writes and reads one kind of value.
 *
 * @example
 * const urls: lq.StateType<URL> = {
 *   identifier: 'url',
 *   matches: value => value instanceof URL,
 *   copy: url => new URL(url.href),
 *   writes: ['txt'],
 *   write: url => url.href
 * };
 * lq.registerStateType(urls);
 */
export interface StateType<T = unknown> {
  /** The `type_identifier` in metadata. */
  readonly identifier: string;
  /** Whether a value is of this type. Later types are asked first. */
  matches(value: unknown): boolean;
  /** Extensions that `write` takes. The first is the default. */
  readonly writes?: readonly string[];
  /** The value in the format of an extension: text, bytes, or pieces of them. */
  write?(value: T, extension: string): Writable | Promise<Writable>;
  /** Extensions that `read` takes. */
  readonly reads?: readonly string[];
  /** The value that a file holds. The command `dr` calls this. */
  read?(content: Content, extension: string, log: Log): T | Promise<T>;
  /**
   * A copy that can be changed without changing the cache's. Leave this out for immutable values.
   */
  copy?(value: T): T;
  /** The `data_characteristics` in metadata. */
  describe?(value: T): { description: string; [detail: string]: unknown };
  /** Markup for a template's hole. Without it, the value enters as escaped text. */
  toHtml?(value: T, page: Page): string | Promise<string>;
  /** What the value counts against the memory cache's budget. */
  retained?(value: T): Iterable<Retained>;
  /** @internal For tables, so that a warning about a column can end. */
  readonly columns?: {
    /** Undefined if there is no such column. */
    holdsNumbers(value: T, column: string): boolean | undefined;
    /** What the step with this context did with each column of `value`, to make `result`. */
    fates(value: T, result: unknown, context: object): ReadonlyMap<string, ColumnFate>;
  };
  /** An exact form for the file cache. Without it, only the memory cache holds the value. */
  readonly storage?: {
    /** Write `file`. What this returns is kept as JSON, and handed to `load`. */
    save(value: T, file: string): Promise<unknown>;
    load(file: string, saved: unknown): Promise<T>;
  };
}
