// The routes under /qe, which offer the dataset's tables to clients of the Query Engine protocol.
import { LiquerError, NotFoundError } from '../../base/errors';
import { catalogueOf } from '../../dataset/catalogue';
import { exposuresOf, type Exposure } from '../../sources/query-engine/exposure';
import { csvText, FORMATS, typeName, type Format } from '../../sources/query-engine/formats';
import { BytesReply, JsonReply, type Call, type Route } from '../route';

const OK = new BytesReply(() => 'OK', 'text/plain');

function searchOf({ parameters }: Call): URLSearchParams {
  return new URLSearchParams(
    Object.entries(parameters).flatMap(([name, values]) =>
      [values].flat().map((value): [string, string] => [name, value])
    )
  );
}

function databaseOf(call: Call): Exposure {
  const exposures = exposuresOf(catalogueOf(call.engine));
  const name = searchOf(call).get('dbname');
  const [found] = name === null ? exposures.values() : [exposures.get(name)];
  if (found) return found;
  throw new NotFoundError(
    exposures.size > 0
      ? `No database "${name}"`
      : 'This server offers no database. Name one under "queryEngine" in its configuration.'
  );
}

/** A parameter that is one of `choices`. The first is the default. */
function choice<T extends string>(call: Call, name: string, choices: readonly T[]): T {
  const given = (searchOf(call).get(name) ?? choices[0]) as T;
  if (!choices.includes(given))
    throw new LiquerError(`${name} must be ${choices.join(' or ')}, not "${given}"`);
  return given;
}

function listing(call: Call, json: unknown[], csv: string[][]): object {
  if (choice(call, 'f', ['json', 'csv']) === 'json') return new JsonReply(json);
  return new BytesReply(() => csv.map(row => `${row.map(csvText).join()}\n`).join(''), FORMATS.csv);
}

async function query(call: Call): Promise<BytesReply> {
  const database = databaseOf(call);
  const search = searchOf(call);
  const format = choice(call, 'f', Object.keys(FORMATS) as Format[]);
  const control = choice(call, 'x', ['yes', 'no', 'clear']);
  const body = await database.reply(search, format, control);
  const seconds =
    /^\d+$/.exec(search.get('cache_ttl') ?? '')?.[0] ?? Math.floor(database.lifetimeSeconds);
  if (control === 'yes') call.reply.header('cache-control', `private, max-age=${seconds}`);
  return new BytesReply(() => body, FORMATS[format]);
}

const get = (path: string, summary: string, handle: Route['handle']): Route => ({
  path: `/qe/${path}`,
  methods: ['GET'],
  summary,
  gives: 'bytes',
  handle
});

export const QUERY_ENGINE_ROUTES: readonly Route[] = [
  get(
    'query',
    'Query Engine: the rows of a table (t) or function (F, a), by dbname, c, w, o, l, x and f.',
    query
  ),
  get('query/{name}', 'The same. Some clients add to the path, which is ignored.', query),
  get('I/tables', 'Query Engine: the tables of dbname in the schema ns.', async call => {
    const schema = searchOf(call).get('ns') ?? 'public';
    const names = [...(await databaseOf(call).tables()).keys()]
      .map(name => (name.includes('.') ? name : `public.${name}`))
      .flatMap(name => (name.startsWith(`${schema}.`) ? name.slice(schema.length + 1) : []));
    return listing(call, names, [['name'], ...names.map(name => [name])]);
  }),
  get('I/columns', 'Query Engine: the columns of the table t.', async call => {
    const { columns } = await databaseOf(call).table(searchOf(call).get('t') ?? '');
    const described = columns.map(column => ({
      name: column.name,
      type: typeName(column),
      modifiers: '',
      not_null: null,
      description: null
    }));
    return listing(call, described, [
      ['column', 'type'],
      ...described.map(({ name, type }) => [name, type])
    ]);
  }),
  {
    ...get('flush', 'Query Engine: empty the cache.', async ({ engine }) => {
      exposuresOf(catalogueOf(engine)).forEach(database => database.flush());
      catalogueOf(engine).refresh();
      return OK;
    }),
    changes: true
  },
  get('probe', 'Query Engine: answers OK.', async () => OK)
];
