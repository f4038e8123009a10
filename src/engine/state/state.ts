// state/ is what one step hands to the next. This file has the `State` itself. Its `StateType`
// (state-type.ts, basic-types.ts) says how to copy and write its value, dependencies.ts what it was
// made from, and metadata.ts how clients see it.
import { LiquerError } from '../../base/errors';
import { watchedAddress, type Address } from './address';
import { currentScope } from '../../runtime/scope';
import { ANY_EXTENSION } from './basic-types';
import { Content } from '../../runtime/content';
import type { Dependency } from './dependencies';
import { chunksOf, collect } from '../../runtime/files/writing';
import type { LogEntry, Metadata } from './metadata';
import { extensionOf, mimetypeOf } from '../../base/mime';
import type { StateType } from './state-type';
import type { StateTypes } from './state-types';

/** @internal Everything about a state but its data. */
export interface StateRecord {
  readonly query: string;
  readonly vars: Readonly<Record<string, unknown>>;
  /** The engine's `server` and `api_path`, which apply unless `vars` sets them. */
  readonly address?: Address;
  readonly filename?: string;
  /** Whether the running command set the filename. */
  readonly justNamed?: boolean;
  readonly sources: readonly string[];
  readonly log: readonly LogEntry[];
  readonly childLog: readonly LogEntry[];
  readonly subqueries: readonly string[];
  readonly dependencies: readonly Dependency[];
  readonly cacheable: boolean;
  readonly created: string;
  /** The store's metadata, while the data is still a key's bytes. */
  readonly resource?: Readonly<Record<string, unknown>>;
}

interface Serialized {
  readonly extension: string;
  readonly mimetype: string;
  /** The bytes, piece by piece. Use either this or `bytes`, once. */
  readonly body: AsyncIterable<Uint8Array>;
  bytes(): Promise<Uint8Array>;
}

/**
 * A value, with the variables and metadata that travel with it along a query. Immutable.
 *
 * @example
 * const state: lq.State = await lq.evaluate('from data/stocks.csv | head 3');
 * console.log(state.warnings, await state.get().rows());
 * const csv = await (await state.serialize('csv')).bytes();
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a query's type is known only when it runs
export class State<T = any> {
  /** @internal */
  constructor(
    /** @internal The value as the cache holds it. */
    readonly data: unknown,
    /** @internal */
    readonly record: StateRecord,
    private readonly types: StateTypes,
    /** @internal */
    readonly type: StateType = types.of(data)
  ) {}

  /** The value. One that could be changed is a copy, so the cache stays as it is. */
  get(): T {
    if (this.data instanceof Content) return this.data.bytes() as T;
    return (this.type.copy ? this.type.copy(this.data) : this.data) as T;
  }

  /** The canonical query that gives this state. */
  get query(): string {
    return this.record.query;
  }

  /** The variables that the next action sees. */
  get vars(): Readonly<Record<string, unknown>> {
    const { address = {}, vars } = this.record;
    if (!currentScope().context) return Object.freeze({ ...address, ...vars });
    // Inside a command, reading `server` or `api_path` must be noted as a dependency.
    const own = Object.getOwnPropertyDescriptors(vars);
    return Object.freeze(
      Object.defineProperties(
        watchedAddress(() => address),
        own
      )
    );
  }

  /** The files, URLs and store keys that were read. */
  get sources(): readonly string[] {
    return this.record.sources;
  }

  /** The name that the query or a command gave the result. */
  get filename(): string | undefined {
    return this.record.filename;
  }

  /** The format that `serialize` writes: the filename's, else the type's default. */
  get extension(): string | undefined {
    return extensionOf(this.filename ?? '') ?? this.type.writes?.[0];
  }

  /** Warnings from every step and sub-query, each once. */
  get warnings(): string[] {
    const entries = [...this.record.log, ...this.record.childLog];
    const warnings = entries.filter(entry => entry.kind === 'warning');
    return [...new Set(warnings.map(entry => entry.message))];
  }

  /** The result's type, format, log and sources, as the web service reports them. */
  get metadata(): Metadata {
    const { record, type } = this;
    return {
      query: record.query,
      status: 'ready',
      type_identifier: type.identifier,
      mimetype: mimetypeOf(this.extension),
      filename: record.filename ?? null,
      extension: this.extension ?? null,
      message: record.log.at(-1)?.message ?? '',
      is_error: false,
      caching: record.cacheable,
      log: record.log,
      child_log: record.childLog,
      vars: { ...this.vars },
      sources: record.sources,
      direct_subqueries: record.subqueries.map(query => ({ query })),
      progress_indicators: [],
      data_characteristics: {
        type_identifier: type.identifier,
        ...(type.describe?.(this.data) ?? { description: type.identifier })
      },
      created: record.created,
      updated: record.created,
      ...(record.resource && { resource_metadata: record.resource })
    };
  }

  /** Another value, with the same variables and history. */
  withData<U>(data: U): State<U> {
    return new State(data, this.record, this.types);
  }

  /** Set a variable for the actions that follow. */
  withVar(name: string, value: unknown): State<T> {
    return this.with({ vars: Object.freeze({ ...this.record.vars, [name]: value }) });
  }

  /** Name the result. Text that a command names `.html` is markup. */
  withFilename(filename: string): State<T> {
    return this.with({ filename, justNamed: true });
  }

  /** Add to `sources`. The cache does not follow it: see `context.dependOnFile`. */
  withSource(source: string): State<T> {
    return this.with({ sources: [...new Set([...this.sources, source])] });
  }

  /** With `false`, neither this result nor what follows it is cached. */
  withCaching(caching: boolean): State<T> {
    return this.with({ cacheable: caching && this.record.cacheable });
  }

  /** @internal */
  with(changes: Partial<StateRecord>): State<T> {
    return new State(this.data, { ...this.record, ...changes }, this.types, this.type);
  }

  /** Write the value in a format, named by its extension. */
  async serialize(format: string | undefined = this.extension): Promise<Serialized> {
    const { identifier, writes = [] } = this.type;
    const extension = format?.toLowerCase() ?? '';
    if (!this.type.write || writes.length === 0) {
      throw new LiquerError(`A value of type ${identifier} cannot be written out`);
    }
    if (!writes.includes(extension) && !writes.includes(ANY_EXTENSION)) {
      throw new LiquerError(
        `A value of type ${identifier} cannot be written as "${extension}". ` +
          `Its formats are ${writes.join(', ')}.`
      );
    }
    const body = chunksOf(await this.type.write(this.data, extension));
    return { extension, mimetype: mimetypeOf(extension), body, bytes: () => collect(body) };
  }
}
