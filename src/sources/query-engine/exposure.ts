// The server's end: which of a dataset's tables and functions are offered, and the replies to
// requests for them.
import type { DataFrame } from '../../dataframe/dataframe';
import { CommandContext } from '../../engine/evaluation/context';
import { LiquerError, NotFoundError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import { actionText } from '../../query/tree';
import type { Catalogue } from '../../dataset/catalogue';
import { Postgres } from '../postgres/postgres';
import { ExpiringCache } from '../../runtime/expiring-cache';
import { SILENT } from '../../runtime/log';
import { matchName } from '../../dataset/source';
import { formatRows, type Format } from './formats';
import type { CacheControl } from './protocol';
import { select } from './selection';
import type { ExposureOptions } from '../../dataset/exposure-options';

const MAX_CACHED_BYTES = 256e6;

const exposures = new WeakMap<ExposureOptions, Exposure>();

/** @internal The databases that a dataset offers, by name. */
export function exposuresOf(catalogue: Catalogue): Map<string, Exposure> {
  return new Map(
    [...catalogue.exposed].map(([name, options]) => {
      if (!exposures.has(options)) exposures.set(options, new Exposure(catalogue, options));
      return [name, exposures.get(options)!];
    })
  );
}

/** @internal One database of the Query Engine service: what it offers, and its cache of replies. */
export class Exposure {
  readonly lifetimeSeconds: number;
  private readonly replies: ExpiringCache<Buffer>;

  constructor(
    private readonly catalogue: Catalogue,
    private readonly options: ExposureOptions
  ) {
    this.lifetimeSeconds = options.lifetimeSeconds ?? 3600;
    // Each entry counts for a little more than its bytes, so that tiny ones cannot pile up.
    this.replies = new ExpiringCache(
      this.lifetimeSeconds,
      MAX_CACHED_BYTES,
      reply => reply.length + 10_000
    );
  }

  /** Each table that is offered, with its source and its name there. */
  async tables(): Promise<Map<string, [string, string]>> {
    const { server: source, tables = [] } = this.options;
    const isOffered = (name: string): boolean =>
      tables.some(given => {
        const pattern = given.replace(/^public\./, '');
        if (given === 'public.*') return !name.includes('.');
        return pattern.endsWith('*') ? name.startsWith(pattern.slice(0, -1)) : name === pattern;
      });
    const found = new Map<string, [string, string]>();
    for (const owner of source ? [source] : this.catalogue.sourceNames()) {
      const held = this.catalogue.sources.get(owner);
      // A search path must not pass another schema's table off as one of public's.
      const isDatabase = held instanceof Postgres;
      const listed = isDatabase
        ? held.fullNames()
        : source
          ? this.catalogue.tables(owner)
          : this.catalogue.allowedTables(owner, SILENT);
      for (const own of await listed) {
        const name = isDatabase ? own.replace(/^public\./, '') : own;
        if (isOffered(name) && !found.has(name)) found.set(name, [owner, own]);
      }
    }
    return found;
  }

  async table(wanted: string): Promise<DataFrame> {
    const tables = await this.tables();
    const name = matchName(wanted.replace(/^public\./, ''), [...tables.keys()]);
    if (name === undefined)
      throw new NotFoundError(`No table "${wanted}".${didYouMean(wanted, [...tables.keys()])}`);
    const [owner, own] = tables.get(name)!;
    const held = this.catalogue.sources.get(owner);
    if (held instanceof Postgres) return held.served(own, owner);
    return this.catalogue.open(owner, own, new CommandContext(this.catalogue.engine, ''));
  }

  /**
   * The body of a reply. Unknown parameters count in the cache key, since clients vary one to get a
   * fresh reply.
   */
  reply(parameters: URLSearchParams, format: Format, control: CacheControl): Promise<Buffer> {
    const make = async (): Promise<Buffer> =>
      formatRows(select(await this.requestedTable(parameters), parameters), format);
    const key = JSON.stringify(
      [...parameters].filter(([name]) => !['x', 'cache_ttl', 'dbname'].includes(name))
    );
    if (control === 'clear') this.replies.remove(key);
    return control === 'no' ? make() : this.replies.get(key, make);
  }

  flush(): void {
    this.replies.remove();
  }

  private async requestedTable(parameters: URLSearchParams): Promise<DataFrame> {
    const [table, fn, values] = [parameters.get('t'), parameters.get('F'), parameters.getAll('a')];
    if (table) return this.table(table);
    if (!fn) throw new LiquerError('Name a table with t, or a function with F');
    const { server: source, functions = [] } = this.options;
    const name = matchName(fn, functions);
    const owner = source && this.catalogue.require(source);
    if (name && owner instanceof Postgres) return owner.call(name, values, source!);
    const own = name ? this.catalogue.functions.get(name.toLowerCase()) : undefined;
    if (!own) throw new NotFoundError(`No function "${fn}".${didYouMean(fn, functions)}`);
    return (
      await this.catalogue.engine.evaluate(actionText('sql', own.callWithText(values)), {
        extras: { parameters: values.map(value => ({ value })) }
      })
    ).get();
  }
}
