import { LiquerError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import { BASIC_TYPES, OPAQUE } from './basic-types';
import type { Content } from '../../runtime/content';
import type { Writable } from '../../runtime/files';

/** Where a reader says what it guessed, and what the user should check. */
export interface Log {
  info(message: string): void;
  warn(message: string): void;
}

/** @internal */
export const SILENT: Log = { info() {}, warn() {} };

/** @internal For work that no query surrounds. */
export const TO_CONSOLE: Log = { info() {}, warn: message => console.error(`Warning: ${message}`) };

/** @internal Keeps what an attempt logs, until it is known to have worked. */
export class HeldLog implements Log {
  private readonly entries: [keyof Log, string][] = [];

  info(message: string): void {
    this.entries.push(['info', message]);
  }

  warn(message: string): void {
    this.entries.push(['warn', message]);
  }

  passTo(log: Log): void {
    this.entries.forEach(([kind, message]) => log[kind](message));
  }
}

/** A page that values are being placed in. */
export interface Page {
  /** False in a notebook, where markup must show its value without a script. */
  readonly runsScripts: boolean;
  /** True the first time it is asked about `asset`, so a script is included once. */
  needs(asset: string): boolean;
}

/** Memory that a value keeps alive. Values that share it return the same object. */
export interface Retained {
  readonly bytes: number;
}

/** How the engine recognises, copies, writes and reads one kind of value. */
export interface StateType<T = unknown> {
  /** The `type_identifier` in metadata. */
  readonly identifier: string;
  matches(value: unknown): boolean;
  /** Extensions that `write` takes. The first is the default. */
  readonly writes?: readonly string[];
  write?(value: T, extension: string): Writable | Promise<Writable>;
  /** Extensions that `read` takes. */
  readonly reads?: readonly string[];
  read?(content: Content, extension: string, log: Log): T | Promise<T>;
  /** Leave this out for immutable values. */
  copy?(value: T): T;
  /** The `data_characteristics` in metadata. */
  describe?(value: T): { description: string; [detail: string]: unknown };
  /** Markup for a template's hole. Without it, the value enters as escaped text. */
  toHtml?(value: T, page: Page): string | Promise<string>;
  /** What the value counts against the memory cache's budget. */
  retained?(value: T): Iterable<Retained>;
  /** An exact form for the file cache. Without it, only the memory cache holds the value. */
  readonly storage?: {
    /** Write `file`. What this returns is kept as JSON, and handed to `load`. */
    save(value: T, file: string): Promise<unknown>;
    load(file: string, saved: unknown): Promise<T>;
  };
}

export class StateTypes {
  private types: StateType[] = [...BASIC_TYPES];

  /** Later types win over earlier ones, and replace one with the same identifier. */
  register<T>(type: StateType<T>): void {
    const others = this.types.filter(known => known.identifier !== type.identifier);
    this.types = [type as StateType, ...others];
  }

  of(value: unknown): StateType {
    return this.types.find(type => type.matches(value)) ?? OPAQUE;
  }

  named(identifier: string): StateType {
    const type = this.types.find(known => known.identifier === identifier);
    if (type) return type;
    const names = this.types.map(known => known.identifier);
    throw new LiquerError(`Unknown state type "${identifier}".${didYouMean(identifier, names)}`);
  }

  /** The type that reads files with this extension. The earliest registered has first claim. */
  reading(extension: string | undefined, preferred?: string): StateType | undefined {
    const readers = this.types.filter(type => type.reads?.includes(extension ?? ''));
    return readers.find(type => type.identifier === preferred) ?? readers.at(-1);
  }
}
