import { randomUUID } from 'node:crypto';
import { DataFrame } from '../dataframe/dataframe';
import type { Context } from '../engine/evaluation/context';
import type { BranchNode, Engine } from '../engine/engine';
import { LiquerError, NotFoundError } from '../base/errors';
import { didYouMean } from '../base/suggest';
import { isTableFile } from '../formats/extensions';
import { actionText } from '../query/tree';
import { matchName, type TableNeeds, type TableSource } from './source';
import type { UserFunction } from './sql/functions';
import type { NameResolver } from './sql/statement';
import type { ExposureOptions } from './exposure-options';

/** The name under which views are listed beside the sources. */
export const VIEWS = 'views';

const catalogues = new WeakMap<Engine, Catalogue>();

export function catalogueOf(engine: Engine): Catalogue {
  if (!catalogues.has(engine)) catalogues.set(engine, new Catalogue(engine));
  return catalogues.get(engine)!;
}

/** An engine's sources, views and functions. It finds the table that a name means, and tells the cache. */
export class Catalogue {
  readonly sources = new Map<string, TableSource>();
  /** Each view's LiQuer query. */
  readonly views = new Map<string, string>();
  /** By name in lower case. */
  readonly functions = new Map<string, UserFunction>();
  readonly exposed = new Map<string, ExposureOptions>();
  /** Opens a file, a folder or an address. `enablePaths` sets it. */
  openPath!: (location: string, context: Context, needs?: TableNeeds) => Promise<DataFrame>;
  private version = 'empty';
  private readonly periods = new Map<string, { id: string; ends: number }>();

  constructor(readonly engine: Engine) {
    engine.dependencies.define('name', { version: name => this.versionOfName(name) });
    engine.dependencies.define('source', { version: name => this.periodOf(name) });
    // A kind of its own, because the file cache keeps no result that expires.
    engine.dependencies.define('source-version', {
      version: name => this.versionOfSource(name),
      remote: true
    });
  }

  changed(): void {
    this.version = randomUUID();
    this.periods.clear();
  }

  refresh(source?: string): void {
    if (source === undefined) return this.periods.clear();
    this.require(source);
    this.periods.delete(source);
  }

  sourceNames(): string[] {
    return [...(this.views.size > 0 ? [VIEWS] : []), ...this.sources.keys()];
  }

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
    return source === VIEWS ? [...this.views.keys()] : this.require(source).tables(this.engine.cwd);
  }

  /** Note that the running command's result comes from this source. */
  async dependOn(name: string, context: Context): Promise<void> {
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
    const { data, type } = await context.evaluate(this.views.get(table)!);
    if (data instanceof DataFrame) return data;
    throw new LiquerError(
      `The view "${table}" gives a value of type ${type.identifier}, not a dataframe`
    );
  }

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

  /** The names that an SQL statement can use. `input` is the dataframe piped into it. */
  names(context: Context, input?: unknown): NameResolver {
    return {
      table: async (name, needs) => {
        if (name.toLowerCase() !== 'input' || input === undefined)
          return this.find(name, context, needs);
        if (input instanceof DataFrame) return input;
        throw new LiquerError('The input of sql must be a dataframe. Try to_df or dr before it.');
      },
      warn: message => context.warn(message),
      function: async name => (await context.dependOn('name', name), this.functions.get(name))
    };
  }

  /** In this order: a view, a variable, `source.table`, a path, then the first source that has the table. */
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
    const known = [...this.views.keys(), ...this.variables()];
    for (const [source, { tablesArePaths }] of this.sources) {
      if (tablesArePaths) continue;
      await this.dependOn(source, context);
      const tables = await this.tables(source);
      if (matchName(name.replace(/^public\./, ''), tables))
        return this.open(source, name, context, needs);
      known.push(...tables);
    }
    if (rest.length > 0) return this.openPath(name, context, needs);
    throw new NotFoundError(
      `No table "${name}".${didYouMean(name, known) || " A file or folder goes in quotes, as in FROM 'prices.csv' or FROM 'logs/'."}`
    );
  }

  private variables(): string[] {
    const { host } = this.engine;
    return (host?.names() ?? []).filter(
      name => host!.get(name) instanceof DataFrame || Array.isArray(host!.get(name))
    );
  }

  private variable(name: string): string | undefined {
    return matchName(name, this.variables());
  }

  /** It changes when the source says so, and when it is refreshed. */
  private async versionOfSource(name: string): Promise<string> {
    return [this.periodOf(name), await this.sources.get(name)?.version?.(this.engine.cwd)].join();
  }

  private versionOfName(name: string): string {
    const fn = this.functions.get(name)?.fn;
    return [this.version, this.variable(name), fn && this.engine.host?.versionOfClosure(fn)].join();
  }

  /** All results from a source expire together, at most its lifetime after the first was made. */
  periodOf(name: string, seconds = this.sources.get(name)?.lifetimeSeconds ?? Infinity): string {
    if (!(Date.now() < (this.periods.get(name)?.ends ?? 0))) {
      const ends = Date.now() + 1000 * seconds;
      this.periods.set(name, { id: randomUUID(), ends });
    }
    return this.periods.get(name)!.id;
  }
}
