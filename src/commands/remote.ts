// The command that runs a query on another LiQuer server.
import { DataFrame } from '../dataframe/dataframe';
import type { Context } from '../engine/evaluation/context';
import { LiquerError } from '../base/errors';
import { parse } from '../query/parser';
import { extendQuery, stepsOf } from '../query/steps';
import { didYouMean } from '../base/suggest';
import { RemoteClient, RemoteError, type RemoteServer } from '../sources/liquer/client';
import { firstCommand } from './definition';

/** The server that a name or URL means, and whether the owner configured it. */
export function serverFor(server: string, { engine }: Context): [RemoteServer, isTrusted: boolean] {
  if (Object.hasOwn(engine.servers, server)) return [engine.servers[server], true];
  // A token never goes to an address that a query names.
  if (/^https?:\/\//i.test(server)) return [{ url: server }, false];
  throw new LiquerError(
    `No server "${server}" is configured, and it is no URL.${didYouMean(server, Object.keys(engine.servers))}`
  );
}

/**
 * Asks a server for the type of a query's result. Also gives the query, escaped as that server
 * needs.
 */
async function probe(client: RemoteClient, query: string): Promise<[type: string, path: string]> {
  try {
    return [(await client.json(`api/debug-json/${query}`)).type_identifier, query];
  } catch (error) {
    if (!(error instanceof RemoteError) || error.isOurs || !query.includes('%')) throw error;
    // The Python server decodes a path once before it parses the query.
    const twice = query.replaceAll('%', '%25');
    return [(await client.json(`api/debug-json/${twice}`)).type_identifier, twice];
  }
}

async function fetchTable(
  client: RemoteClient,
  path: string,
  context: Context
): Promise<DataFrame> {
  const download = (filename: string): ReturnType<RemoteClient['content']> =>
    client.content(`q/${extendQuery(path, filename)}`, filename);
  // A Python server may lack the library for Parquet.
  const content = await download('data.parquet').catch((error: unknown) =>
    error instanceof RemoteError && !error.isOurs ? download('data.csv') : Promise.reject(error)
  );
  return DataFrame.read(content, { log: context });
}

export const REMOTE_COMMANDS = [
  firstCommand(
    {
      name: 'remote',
      doc: "Run a query on another LiQuer server, ours or the Python one. Give a configured server's name, or its URL. A query that ends in a filename gives bytes.",
      example: 'remote-lab-from~.data~Istocks.csv',
      volatile: true,
      args: { server: 'str', query: 'str' }
    },
    async (context: Context, server: string, query: string) => {
      const client = new RemoteClient(...serverFor(server, context));
      const parsed = parse(query);
      const last = stepsOf(parsed).at(-1);
      const [type, path] = await probe(client, parsed.encode().replace(/^\//, ''));
      context.addSource(`${client.url}/q/${path}`);
      if (last?.kind === 'filename') return client.content(`q/${path}`, last.filename);
      if (type === 'dataframe') return fetchTable(client, path, context);
      // The Python server would send a list or a number as a pickle.
      const asked = type === 'pickle' ? extendQuery(path, 'data.json') : path;
      const content = await client.content(`q/${asked}`, 'The result');
      // Another server's HTML is not trusted, so it is read as text, which is escaped when shown.
      const reader = {
        text: 'text',
        html: 'text',
        chart: 'text',
        generic: 'generic',
        pickle: 'generic',
        dictionary: 'generic'
      }[type];
      return reader ? context.engine.types.named(reader).read!(content, '', context) : content;
    }
  )
];
