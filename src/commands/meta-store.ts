// The commands of the namespace `meta` that report on a store's folders, and make or clean recipes.
import { DataFrame } from '../dataframe/dataframe';
import type { Context } from '../engine/evaluation/context';
import { isPlainObject } from '../base/json';
import type { Store, StoreMetadata } from '../engine/store';
import { LiquerError, messageOf } from '../base/errors';
import { joinKey, listKeys } from '../store/keys';
import { command, firstCommand } from './definition';

function storeOf({ engine }: Context): Store {
  if (!engine.store) throw new LiquerError('This engine has no store');
  return engine.store;
}

/** The metadata of each key in the folder that `input` describes, or of that one key. */
async function entriesOf(
  input: unknown,
  recursive: boolean,
  context: Context
): Promise<StoreMetadata[]> {
  const key = isPlainObject(input) ? input.key : input === undefined ? '' : undefined;
  if (typeof key !== 'string')
    throw new LiquerError("This needs a key's metadata: start with root_key, or -R-meta/FOLDER/-/");
  const store = storeOf(context);
  if (!(await store.isDir(key))) return [await store.getMetadata(key)];
  const keys = recursive
    ? await listKeys(store, key)
    : (await store.listDir(key)).map(name => joinKey(key, name));
  const entries = [];
  for (const inner of keys) entries.push(await store.getMetadata(inner));
  return entries;
}

const STATUS_FIELDS = [
  'name',
  'title',
  'status',
  'is_error',
  'message',
  'data_characteristics',
  'started',
  'created',
  'updated',
  'key',
  'query',
  'description',
  'is_dir',
  'size',
  'has_recipe'
];

async function statusRows(input: unknown, context: Context): Promise<Record<string, unknown>[]> {
  return (await entriesOf(input, false, context)).map(entry => {
    const summary = (entry.data_characteristics as { description?: string } | undefined)
      ?.description;
    const flat: Record<string, unknown> = {
      is_error: false,
      has_recipe: false,
      ...entry,
      ...entry.fileinfo,
      data_characteristics: summary
    };
    return Object.fromEntries(STATUS_FIELDS.map(name => [name, flat[name] ?? null]));
  });
}

async function removeAll(entries: StoreMetadata[], context: Context): Promise<object> {
  const removed = entries
    .filter(entry => !entry.fileinfo.is_dir && entry.status !== 'recipe')
    .map(entry => entry.key);
  for (const key of removed) await storeOf(context).remove(key);
  return { status: 'OK', message: `Removed ${removed.length} items`, removed };
}

const UNFINISHED = ['submitted', 'parent', 'dependencies', 'evaluation'];

export const META_STORE_COMMANDS = [
  firstCommand(
    {
      name: 'root_key',
      doc: "The store's root, for the commands that take a folder.",
      example: 'ns-meta/root_key'
    },
    () => ({ key: '' })
  ),
  command(
    {
      name: 'dir_status',
      doc: 'The status of each key in a folder.',
      example: 'ns-meta/root_key/dir_status',
      volatile: true
    },
    async (metadata: unknown, context: Context) => ({
      status: 'OK',
      message: 'OK',
      data: await statusRows(metadata, context)
    })
  ),
  command(
    {
      name: 'dir_status_df',
      doc: 'The status of each key in a folder, as a dataframe.',
      example: 'ns-meta/root_key/dir_status_df',
      volatile: true
    },
    async (metadata: unknown, context: Context) => {
      const rows = await statusRows(metadata, context);
      return DataFrame.from(
        Object.fromEntries(STATUS_FIELDS.map(name => [name, rows.map(row => row[name])]))
      );
    }
  ),
  command(
    {
      name: 'make_recipes',
      doc: "Make a folder's recipes that are unmade, expired or failed.",
      example: 'ns-meta/root_key/make_recipes',
      volatile: true
    },
    async (metadata: unknown, context: Context, recursive = false) => {
      const entries = await entriesOf(metadata, recursive, context);
      const due = entries.filter(
        entry => entry.has_recipe && ['recipe', 'expired', 'error'].includes(entry.status!)
      );
      const processed: string[] = [];
      const unreadable = entries.filter(entry => entry.recipes_error);
      unreadable.forEach(entry =>
        context.warn(String(entry.recipes_error), { code: 'unreadable-recipes' })
      );
      const failed = unreadable.map(entry => entry.key);
      for (const [index, { key }] of due.entries()) {
        context.progress(index, due.length, key);
        try {
          await storeOf(context).read(key);
          processed.push(key);
        } catch (error) {
          context.signal.throwIfAborted();
          context.warn(messageOf(error), { code: 'recipe-failed' });
          failed.push(key);
        }
      }
      return {
        status: failed.length > 0 ? 'ERROR' : 'OK',
        message: `Made ${processed.length} of ${due.length} items`,
        processed,
        failed
      };
    }
  ),
  command(
    {
      name: 'clean_recipes',
      doc: "Remove what a folder's recipes have made.",
      example: 'ns-meta/root_key/clean_recipes',
      volatile: true
    },
    async (metadata: unknown, context: Context, recursive = false) =>
      removeAll(
        (await entriesOf(metadata, recursive, context)).filter(entry => entry.has_recipe),
        context
      )
  ),
  command(
    {
      name: 'clean',
      doc: "Remove a folder's keys that failed, expired, were left unfinished, or were made by recipes.",
      example: 'ns-meta/root_key/clean',
      volatile: true
    },
    async (
      metadata: unknown,
      context: Context,
      errors = true,
      expired = false,
      evaluation = false,
      recipes = false,
      recursive = false
    ) => {
      const isUnwanted = ({ status = 'none', has_recipe }: StoreMetadata): unknown =>
        (errors && status === 'error') ||
        (expired && status === 'expired') ||
        (evaluation && UNFINISHED.includes(status)) ||
        (recipes && has_recipe);
      return removeAll((await entriesOf(metadata, recursive, context)).filter(isUnwanted), context);
    }
  )
];
