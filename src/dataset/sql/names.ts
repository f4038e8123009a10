// The scope in which a script's table and function names are looked up.
import { DataFrame } from '../../dataframe/dataframe';
import type { Context } from '../../engine/evaluation/context';
import { currentScope } from '../../runtime/scope';
import { LiquerError } from '../../base/errors';
import { catalogueOf, VIEWS, type Catalogue } from '../catalogue';
import type { Definition } from '../definitions';
import type { TableNeeds } from '../source';
import type { UserFunction } from './functions';
import { LISTINGS } from './table-names';

const MAX_VIEW_DEPTH = 64;

/** A view's query, and what the names in it stand for. */
interface View {
  readonly query: string;
  readonly names: Names;
}

/**
 * What the names in a script stand for. The views and tables that it makes or drops hide the
 * engine's, and stay in `changes` until it ends, so a script that fails changes nothing.
 */
export class Names {
  readonly catalogue: Catalogue;

  constructor(
    readonly context: Context,
    /** Gives the value that is piped into the script. */
    private readonly input: () => unknown = () => undefined,
    readonly changes = new Map<string, Definition | undefined>(),
    /** The views that are being read, outermost first. */
    private readonly within: readonly string[] = []
  ) {
    this.catalogue = catalogueOf(context.engine);
  }

  /** The same names, with `input` standing for this table. */
  withInput(input: DataFrame): Names {
    return new Names(this.context, () => input, this.changes, this.within);
  }

  definition(name: string): Definition | undefined {
    const { definitions } = this.catalogue;
    const key = definitions.keyOf(name);
    return this.changes.has(key) ? this.changes.get(key) : definitions.get(name);
  }

  /** Whether this script has made or dropped it. */
  isChanged(name: string): boolean {
    return this.changes.has(this.catalogue.definitions.keyOf(name));
  }

  define(name: string, definition: Definition | undefined): void {
    this.changes.set(this.catalogue.definitions.keyOf(name), definition);
  }

  async table(name: string, needs?: TableNeeds): Promise<DataFrame | View> {
    const input = name.toLowerCase() === 'input' ? await this.input() : undefined;
    if (input instanceof DataFrame) return input;
    if (input !== undefined)
      throw new LiquerError(
        'The input of sql must be a dataframe. Try to_df or dr before it.'
      ).withFinding({ code: 'input-not-a-dataframe', steps: ['to_df', 'dr'] });
    if (Object.values(LISTINGS).includes(name)) return this.listing(name === LISTINGS.all);
    await this.context.dependOn('name', name);
    const made = this.definition(name);
    if (!made) return this.catalogue.find(name, this.context, needs);
    if (made.kind === 'table') return made.rows;
    const within = [...this.within, made.name];
    if (this.within.includes(made.name))
      throw new LiquerError(`The view "${made.name}" reads itself: ${within.join(' → ')}`);
    if (within.length > MAX_VIEW_DEPTH)
      throw new LiquerError(`Views are nested more than ${MAX_VIEW_DEPTH} deep`);
    const piped = async (): Promise<unknown> =>
      made.input === undefined ? undefined : (await this.context.evaluate(made.input)).data;
    return { query: made.query, names: new Names(this.context, piped, this.changes, within) };
  }

  async function(name: string): Promise<UserFunction | undefined> {
    await this.context.dependOn('name', name);
    return this.catalogue.functions.get(name);
  }

  /** The table for SHOW TABLES or, with a column of servers, for SHOW ALL TABLES. */
  private async listing(withServers: boolean): Promise<DataFrame> {
    const { catalogue } = this;
    const made = [...this.changes.values()].flatMap(definition => definition?.name ?? []);
    const views = (await catalogue.tables(VIEWS)).filter(name => !this.isChanged(name));
    const variables = currentScope().policy ? [] : catalogue.variables();
    const rows = [
      ...[...views, ...made].sort().map(name => ({ server: VIEWS, name })),
      ...variables.sort().map(name => ({ server: null, name }))
    ];
    for (const server of catalogue.sources.keys())
      for (const table of await catalogue.allowedTables(server, this.context))
        rows.push({ server, name: withServers ? table : `${server}.${table}` });
    const name = rows.map(row => row.name);
    return DataFrame.from(withServers ? { server: rows.map(row => row.server), name } : { name });
  }
}
