// Finds the table that a name means, and records what a result depends on, so that the cache can
// tell when it is stale.
import { randomUUID } from 'node:crypto';
import { quoteName } from '../dialects/duckdb/quoting';
import { tableVariables } from '../dataframe/table-variables';
import { DataFrame } from '../dataframe/dataframe';
import type { Context } from '../engine/evaluation/context';
import type { BranchNode, Engine } from '../engine/engine';
import { LiquerError, NotFoundError } from '../base/errors';
import { didYouMean } from '../base/suggest';
import { isTableFile } from '../formats/extensions';
import { actionText } from '../query/tree';
import { isMissingFile } from '../runtime/files/errors';
import type { Log } from '../runtime/log';
import { AccessError } from '../runtime/policy';
import { currentScope } from '../runtime/scope';
import { matchName, type TableNeeds, type TableSource } from './source';
import type { UserFunction } from './sql/functions';
import { Definitions } from './definitions';
import type { ExposureOptions } from './exposure-options';

/** The name under which views are listed beside the sources. */
export const VIEWS = 'views';

/** How SQL's `read_csv`, `read_json` and the like want files read. */
export interface FileRequest {
  /** The format, then option-value pairs. */
  readonly reading: readonly string[];
  readonly needs?: TableNeeds;
}

const catalogues = new WeakMap<Engine, Catalogue>();

export function catalogueOf(engine: Engine): Catalogue {
  if (!catalogues.has(engine)) catalogues.set(engine, new Catalogue(engine));
  return catalogues.get(engine)!;
}

/** An engine's sources, views and functions. */
export class Catalogue {
  readonly sources = new Map<string, TableSource>();
  /** Each view's LiQuer query. */
  readonly views = new Map<string, string>();
  /** What SQL's CREATE has made. */
  readonly definitions = new Definitions(name => this.sources.has(name));
  /** By name in lower case. */
  readonly functions = new Map<string, UserFunction>();
  /** The databases on the service's Query Engine routes, by name. */
  readonly exposed = new Map<string, ExposureOptions>();
  /** Opens a file, a folder or an address. `enablePaths` sets it. */
  openPath!: (location: string, context: Context, needs?: TableNeeds) => Promise<DataFrame>;
  /** Opens several as one table. `enablePaths` sets it. */
  openPaths!: (
    locations: readonly string[],
    context: Context,
    request: FileRequest
  ) => Promise<DataFrame>;
  /** Changes whenever a source, a view or a function is added. */
  private version = 'empty';
  /** For each source, the period in which its results are reused. See `periodOf`. */
  private readonly periods = new Map<string, { id: string; ends: number }>();

  constructor(readonly engine: Engine) {
    engine.dependencies.define('name', { version: name => this.versionOfName(name) });
    engine.dependencies.define('source', { version: name => this.periodOf(name) });
    // Apart from 'source', because the file cache keeps no result that depends on something that
    // expires, and a source with only a `version` does not expire.
    engine.dependencies.define('source-version', {
      version: name => this.versionOfSource(name),
      remote: true
    });
  }

  /** Make stale every cached result that looked up a name or read a source. */
  changed(): void {
    this.version = randomUUID();
    this.periods.clear();
  }

  /** Make stale the cached results of one source, or of all. */
  refresh(source?: string): void {
    if (source === undefined) return this.periods.clear();
    this.require(source);
    this.periods.delete(source);
  }

  sourceNames(): string[] {
    return [...(this.viewNames().length > 0 ? [VIEWS] : []), ...this.sources.keys()];
  }

  /** The source of that name. Throws if there is none. */
  require(name: string): TableSource {
    const source = this.sources.get(name);
    if (source) return source;
    const names = this.sourceNames();
    const known =
      names.length > 0
        ? ` The servers are ${names.join(', ')}.`
        : ' Add one under "sources" in liquer.config.json.';
    throw new NotFoundError(`No server "${name}".${didYouMean(name, names) || known}`);
  }

  async tables(source: string): Promise<string[]> {
    if (source === VIEWS) return this.viewNames();
    try {
      return await this.require(source).tables(this.engine.cwd);
    } catch (error) {
      if (error instanceof AccessError)
        throw new AccessError(`The source "${source}" is not among what this server may read.`, {
          cause: error
        });
      // The system's message has the whole path, which a served query must not learn.
      if (isMissingFile(error) && currentScope().policy)
        throw new LiquerError(`The files of the source "${source}" do not exist.`, {
          cause: error
        });
      throw error;
    }
  }

  /**
   * A source's tables, for going through all sources. One that a served query may not read has
   * none, with a warning, so that the others stay usable.
   */
  async allowedTables(source: string, log: Pick<Log, 'warn'>): Promise<string[]> {
    try {
      return await this.tables(source);
    } catch (error) {
      if (!(error instanceof AccessError)) throw error;
      log.warn(`${error.message} Its tables are left out.`, { code: 'source-left-out' });
      return [];
    }
  }

  /** Note that the running command's result comes from this source. */
  async dependOn(name: string, context: Context): Promise<void> {
    // The version of the empty name is the catalogue's own, so replacing the source is noticed.
    await context.dependOn('name', '');
    const source = this.sources.get(name);
    if (source?.lifetimeSeconds !== undefined) await context.dependOn('source', name);
    if (source) await context.dependOn('source-version', name);
  }

  async open(
    source: string,
    wanted: string,
    context: Context,
    needs?: TableNeeds
  ): Promise<DataFrame> {
    await this.dependOn(source, context);
    const table = this.sources.get(source)?.browse ? wanted : await this.listed(source, wanted);
    if (source !== VIEWS) {
      context.addSource(`${source}.${table}`);
      const openPath = (location: string): Promise<DataFrame> =>
        this.openPath(location, context, needs);
      const frame = await this.require(source).open(table, {
        context,
        name: source,
        needs,
        openPath
      });
      if (frame instanceof DataFrame) return frame;
      throw new LiquerError(
        `The server "${source}" gave no DataFrame for the table "${table}". Its open() can make one with DataFrame.from.`
      );
    }
    await context.dependOn('name', table);
    const query = this.definitions.get(table)
      ? actionText('sql', `FROM ${quoteName(table)}`)
      : this.views.get(table)!;
    const { data, type } = await context.evaluate(query);
    if (data instanceof DataFrame) return data;
    throw new LiquerError(
      `The view "${table}" gives a value of type ${type.identifier}, not a dataframe`
    );
  }

  /** The source's own spelling of a table's name. Throws if it has no such table. */
  private async listed(source: string, wanted: string): Promise<string> {
    const tables = await this.tables(source);
    const table = matchName(wanted, tables) ?? matchName(wanted.replace(/^public\./, ''), tables);
    if (table !== undefined) return table;
    throw new NotFoundError(
      `The server "${source}" has no table "${wanted}".${didYouMean(wanted, tables)}`
    );
  }

  /** The explorer's tree: the sources, and under each its folders and tables. */
  async browse([source, ...path]: string[]): Promise<BranchNode[]> {
    if (source === undefined) return this.sourceNames().map(label => ({ label }));
    const listed =
      (await this.sources.get(source)?.browse?.(path)) ??
      (await this.tables(source)).map(table => ({ label: table, table }));
    return listed.map(({ label, table }) => ({
      label,
      query: table && actionText('table_from', source, table)
    }));
  }

  /**
   * The table that a name in SQL means. In this order: a view, a variable, `source.table`, a path,
   * then the first source that has the table.
   */
  async find(name: string, context: Context, needs?: TableNeeds): Promise<DataFrame> {
    await context.dependOn('name', name);
    if (matchName(name, [...this.views.keys()])) return this.open(VIEWS, name, context);
    const variable = this.variable(name);
    if (variable) return (await context.evaluate(`${actionText('var', variable)}/to_df`)).get();
    const [first, ...rest] = name.split('.');
    const named = rest.length > 0 ? matchName(first, this.sourceNames()) : undefined;
    const isPath = /[/\\]|\.(txt|gz|zst|bz2|xz)$/i.test(name) || isTableFile(name);
    // `geo.zip` is a likelier name for a source's table than for an archive.
    if (named && (!isPath || /^\w+\.(zip|db|tar)$/i.test(name)))
      return this.open(named, rest.join('.'), context, needs);
    if (isPath) return this.openPath(name, context, needs);
    const known = [...this.viewNames(), ...this.variables()];
    const notes: string[] = [];
    for (const [source, { tablesArePaths }] of this.sources) {
      if (tablesArePaths) continue;
      await this.dependOn(source, context);
      const tables = await this.allowedTables(source, { warn: note => notes.push(` ${note}`) });
      if (matchName(name.replace(/^public\./, ''), tables))
        return this.open(source, name, context, needs);
      known.push(...tables);
    }
    if (rest.length > 0) return this.openPath(name, context, needs);
    throw new NotFoundError(
      `No table "${name}".${didYouMean(name, known) || " A file or folder goes in quotes, as in FROM 'prices.csv' or FROM 'logs/'."}${notes.join('')}`
    );
  }

  private viewNames(): string[] {
    const configured = [...this.views.keys()].filter(name => !this.definitions.get(name));
    return [...configured, ...this.definitions.all().map(({ name }) => name)];
  }

  /** The notebook's variables that can stand as tables. */
  variables(): string[] {
    return tableVariables(this.engine);
  }

  private variable(name: string): string | undefined {
    return matchName(name, this.variables());
  }

  /** It changes when the source says so, and when it is refreshed. */
  private async versionOfSource(name: string): Promise<string> {
    return [this.periodOf(name), await this.sources.get(name)?.version?.(this.engine.cwd)].join();
  }

  /** Changes when the name may stand for another view, table, variable or function. */
  private versionOfName(name: string): string {
    const fn = this.functions.get(name)?.fn;
    // In a notebook, a function may read variables that have changed, so it counts as new each
    // time.
    const closure = fn && this.engine.host && randomUUID();
    return [
      this.definitions.get(name)?.id ?? this.version,
      this.variable(name),
      closure,
      fn && this.version
    ].join();
  }

  /**
   * The id of a source's current period, which starts at the first call and lasts `seconds`.
   * Results depend on this id, so all from one source expire together and are never a mix of old
   * and new.
   */
  periodOf(name: string, seconds = this.sources.get(name)?.lifetimeSeconds ?? Infinity): string {
    if (!(Date.now() < (this.periods.get(name)?.ends ?? 0))) {
      const ends = Date.now() + 1000 * seconds;
      this.periods.set(name, { id: randomUUID(), ends });
    }
    return this.periods.get(name)!.id;
  }
}
