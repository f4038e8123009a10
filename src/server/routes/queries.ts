// routes/ has a file for each group of routes, which service.ts mounts. These run and describe
// queries.
import { commandsByNamespace } from '../../engine/commands/description';
import { textOf } from '../../engine/commands/arguments';
import { currentScope } from '../../runtime/scope';
import { parse } from '../../query/parser';
import { actionText } from '../../query/tree';
import { jsonOf } from '../bodies';
import { bytesOfState } from '../replies';
import { JsonReply, HttpError, type Call, type Route } from '../route';

const MAX_JOBS = 50;

/** The query for a list of actions, each given as `[name, argument, …]`. */
function build(actions: unknown): string {
  const isAction = (action: unknown): action is unknown[] =>
    Array.isArray(action) &&
    typeof action[0] === 'string' &&
    !/[/~%]/.test(action[0]) &&
    action.every(word => textOf(word) !== undefined);
  if (!Array.isArray(actions) || !actions.every(isAction))
    throw new HttpError(
      400,
      '"ql" must be a list of actions, each a list of a name and its arguments'
    );
  return parse(
    actions.map(([name, ...values]) => actionText(name as string, ...values.map(String))).join('/')
  ).encode();
}

export const QUERY_ROUTES: readonly Route[] = [
  {
    path: '/q/{query}',
    methods: ['GET', 'POST'],
    summary:
      "A query's result. URL parameters and a JSON body are named arguments for its last command.",
    takes: 'json',
    gives: 'bytes',
    async handle({ engine, request, subject, parameters }: Call): Promise<object> {
      const extras = { ...(request.method === 'POST' && (await jsonOf(request))), ...parameters };
      return bytesOfState(await engine.evaluate(subject, { extras }));
    }
  },
  {
    path: '/submit/{query}',
    methods: ['GET'],
    summary: 'Start a query in the background. Its status is under api/cache/meta.',
    async handle({ engine, subject }: Call): Promise<object> {
      if (engine.jobs().filter(job => !job.finished).length >= MAX_JOBS)
        throw new HttpError(429, `At most ${MAX_JOBS} queries may run in the background`);
      const job = engine.submit(parse(subject).encode());
      const seconds = currentScope().policy!.timeoutSeconds;
      const timer = setTimeout(
        () => job.fail(new HttpError(504, `The query ran longer than the limit of ${seconds} s`)),
        seconds * 1000
      ).unref();
      void job.result.catch(() => undefined).finally(() => clearTimeout(timer));
      return { message: 'Submitted' };
    }
  },
  {
    path: '/api/debug-json/{query}',
    methods: ['GET'],
    summary: "Run a query, and give its result's metadata.",
    handle: async ({ engine, subject }) => new JsonReply((await engine.evaluate(subject)).metadata)
  },
  {
    path: '/api/commands.json',
    methods: ['GET'],
    summary: 'Every command, by namespace and name.',
    handle: async ({ engine }) => new JsonReply(commandsByNamespace(engine.commands()))
  },
  {
    path: '/api/build',
    methods: ['POST'],
    summary: 'The query and link for {"ql": [[name, argument, …], …]}.',
    takes: 'json',
    async handle({ engine, request }: Call): Promise<object> {
      const query = build((await jsonOf(request)).ql);
      return {
        message: 'OK',
        query,
        link: `${String(engine.vars.server)}${String(engine.vars.api_path)}${query}`
      };
    }
  }
];
