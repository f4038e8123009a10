import { randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { toScratch } from '../../formats/text/scratch';
import type { Content } from '../../runtime/content';
import type { Engine } from '../../engine/engine';
import { Evaluation } from '../../engine/evaluation/evaluator';
import type { State } from '../../engine/state/state';
import { NotFoundError } from '../../base/errors';
import { parse } from '../../query/parser';
import { stepsOf } from '../../query/steps';
import { bodyOf, jsonOf } from '../bodies';
import { bytesOfState } from '../replies';
import { BytesReply, JsonReply, type Call, type Route } from '../route';

const MAX_POSTED = { entries: 1000, bytes: 2e9 };

interface PostedEntry {
  content?: Content;
  version?: string;
  metadata?: Record<string, unknown>;
}

const keyOf = (query: string): string => parse(query).encode().replace(/^\//, '');
/** The query's result in the engine's own cache, as opposed to one that a client posted. */
const ownEntry = (engine: Engine, query: string): Promise<State | undefined> =>
  new Evaluation(engine, query).fromCache();

/**
 * The routes under /api/cache, which `RemoteCache` uses. What clients post is kept apart from the
 * engine's cache: its inputs cannot be checked here, so it never answers a query.
 */
export function cacheRoutes(): Route[] {
  const posted = new LRUCache<string, PostedEntry>({
    max: MAX_POSTED.entries,
    maxSize: MAX_POSTED.bytes,
    sizeCalculation: ({ content }) => content?.size || 1
  });

  function post(query: string, changes: PostedEntry): void {
    const key = keyOf(query);
    posted.set(key, { ...posted.get(key), ...changes });
  }

  async function metadataOf({ engine, subject }: Call): Promise<object> {
    const query = keyOf(subject);
    const metadata = posted.get(query)?.metadata ?? (await ownEntry(engine, query))?.metadata;
    if (metadata) return new JsonReply({ ...metadata, cached: true });
    const job = engine.jobs().findLast(known => known.query === query);
    if (!job) return { status: 'none', message: 'Not in the cache', cached: false };
    const { status, message, updated, progress } = job;
    const indicators = job.finished
      ? []
      : [
          {
            step: progress.done ?? 0,
            total_steps: progress.total ?? null,
            message: progress.message ?? progress.action ?? ''
          }
        ];
    return {
      status,
      message,
      updated,
      is_error: status === 'error',
      progress_indicators: indicators,
      cached: false
    };
  }

  const contains = async ({ engine, subject }: Call): Promise<boolean> =>
    posted.get(keyOf(subject))?.content !== undefined ||
    (await ownEntry(engine, subject)) !== undefined;

  return [
    {
      path: '/api/cache/get/{query}',
      methods: ['GET'],
      summary: 'A cached result, or 404. It runs nothing.',
      gives: 'bytes',
      async handle({ engine, subject }) {
        const { content, version, metadata } = posted.get(keyOf(subject)) ?? {};
        if (content)
          return new BytesReply(() => content.stream(), String(metadata?.mimetype), { version });
        const state = await ownEntry(engine, subject);
        if (!state) throw new NotFoundError('Not in the cache');
        return bytesOfState(state);
      }
    },
    {
      path: '/api/cache/get/{query}',
      methods: ['POST'],
      summary: 'Keep bytes for a remote cache.',
      changes: true,
      takes: 'bytes',
      async handle({ request, subject, maxBodyBytes }) {
        post(subject, {
          content: await toScratch(keyOf(subject), bodyOf(request, maxBodyBytes)),
          version: randomUUID()
        });
        return { message: 'Data cached' };
      }
    },
    {
      path: '/api/cache/meta/{query}',
      methods: ['GET'],
      summary: "A cached result's metadata, or a background query's status.",
      handle: metadataOf
    },
    {
      path: '/api/cache/meta/{query}',
      methods: ['POST'],
      summary: 'Keep metadata for a remote cache.',
      changes: true,
      takes: 'json',
      async handle({ request, subject }) {
        post(subject, { metadata: await jsonOf(request) });
        return { message: 'Metadata cached' };
      }
    },
    {
      path: '/api/cache/contains/{query}',
      methods: ['GET'],
      summary: 'Whether a result is cached.',
      async handle(call) {
        const cached = await contains(call);
        return { message: cached ? 'In the cache' : 'Not in the cache', cached };
      }
    },
    {
      path: '/api/cache/remove/{query}',
      methods: ['GET', 'DELETE'],
      summary: 'Remove a result from the cache.',
      changes: true,
      async handle(call) {
        const removed = await contains(call);
        posted.delete(keyOf(call.subject));
        await call.engine.cache.remove(
          stepsOf(parse(call.subject))
            .findLast(step => step.kind !== 'filename')
            ?.prefix() ?? ''
        );
        return { message: removed ? 'Removed' : 'Not in the cache', removed };
      }
    },
    {
      path: '/api/cache/keys.json',
      methods: ['GET'],
      summary: 'The cached queries.',
      async handle({ engine }) {
        const own = (await engine.cache.entries()).map(entry => entry.query);
        return { message: 'Keys obtained', keys: [...new Set([...own, ...posted.keys()])] };
      }
    },
    {
      path: '/api/cache/clean',
      methods: ['GET', 'DELETE'],
      summary: 'Empty the cache.',
      changes: true,
      async handle({ engine }) {
        posted.clear();
        await engine.cache.clear();
        return { message: 'Cache cleaned' };
      }
    },
    {
      path: '/api/stored_metadata/{query}',
      methods: ['GET'],
      summary:
        'The metadata of a store key (-R/KEY) or a cached query. It never runs a query or a recipe.',
      async handle(call) {
        const { engine, subject } = call;
        const [first, ...rest] = stepsOf(parse(subject));
        if (first?.kind === 'key' && rest.length === 0 && engine.store)
          return new JsonReply(await engine.store.getMetadata(first.key));
        const found = await metadataOf(call);
        if ('status' in found && found.status === 'none')
          throw new NotFoundError('No metadata is stored for this query');
        return found;
      }
    }
  ];
}
