// The routes under /api/store, which `RemoteStore` uses, and the pages under /web.
import type { Writable } from '../../runtime/files/writing';
import { html, htmlPage } from '../../base/html';
import { isPlainObject } from '../../base/json';
import { extensionOf, mimetypeOf } from '../../base/mime';
import { KeyNotFoundError, type Store, type StoreMetadata } from '../../engine/store';
import { NotFoundError } from '../../base/errors';
import { checkKey, joinKey, listKeys } from '../../store/keys';
import { recipesErrorIn } from '../../store/recipe-file';
import { bodyOf, jsonOf, uploadOf } from '../bodies';
import { BytesReply, JsonReply, HttpError, type Call, type Route } from '../route';

function storeOf({ engine }: Call): Store {
  if (!engine.store) throw new NotFoundError('This server has no store');
  return engine.store;
}

async function read(store: Store, key: string): Promise<BytesReply> {
  // The first read may run a recipe, which changes the version. The bytes are read again after the
  // version, so that old bytes never go out under a new ETag.
  await store.read(key);
  const version = await store.version(key);
  const content = await store.read(key);
  const { mimetype, fileinfo } = await store.getMetadata(key);
  return new BytesReply(() => content.unchangedStream(), mimetype ?? mimetypeOf(extensionOf(key)), {
    filename: fileinfo.name,
    version: `${key}:${version}`
  });
}

function savedMetadata(store: Store, key: string): Promise<StoreMetadata | undefined> {
  return store
    .getMetadata(key)
    .catch((error: unknown) =>
      error instanceof KeyNotFoundError ? undefined : Promise.reject(error)
    );
}

/** Sets a key's bytes and keeps its metadata, since clients post the two apart, in either order. */
async function write(call: Call, data: Writable): Promise<object> {
  const store = storeOf(call);
  const earlier = await savedMetadata(store, call.subject);
  await store.write(call.subject, data, { ...earlier, status: 'ready', is_error: false });
  const { fileinfo, recipes_error: warning } = await store.getMetadata(call.subject);
  return { message: 'Data stored', size: fileinfo.size, ...(warning ? { warning } : {}) };
}

async function postedMetadata({ request }: Call): Promise<Partial<StoreMetadata>> {
  const given = await jsonOf(request);
  for (const name of ['status', 'mimetype', 'type_identifier'])
    if (typeof (given[name] ?? '') !== 'string')
      throw new HttpError(400, `"${name}" in metadata must be text`);
  if (!isPlainObject(given.fileinfo ?? {}))
    throw new HttpError(400, '"fileinfo" in metadata must be an object');
  // Only the store's own recipes may say what a key was made from.
  return { ...given, made_from: undefined, recipes_error: undefined };
}

async function remove(store: Store, key: string): Promise<object> {
  const saved = await savedMetadata(store, key);
  // Before the check below, so that a read-only store answers that it is read-only.
  await store.remove(key);
  if (!saved) throw new KeyNotFoundError(key);
  return saved.status === 'recipe'
    ? { message: `Nothing to remove: the recipe for ${key} has not run`, removed: false }
    : { message: `Removed ${key}`, removed: true };
}

async function list(store: Store, key: string): Promise<object> {
  const listdir = await store.listDir(key);
  const warning = await recipesErrorIn(store, key);
  return { message: 'Names obtained', listdir, ...(warning && { warning }) };
}

function uploadPage({ subject }: Call): BytesReply {
  const form = html`<h1>Upload to ${subject}</h1>
    <form method="post" enctype="multipart/form-data">
      <input type="file" name="file" aria-label="File" /> <button>Upload</button>
    </form>`;
  return new BytesReply(() => htmlPage('Upload', form.markup), 'text/html');
}

async function webPage(call: Call): Promise<BytesReply> {
  const store = storeOf(call);
  const key = checkKey(joinKey('web', call.subject));
  return read(store, (await store.isDir(key)) ? joinKey(key, 'index.html') : key);
}

/** A route that acts on one key. One that changes the store lists its methods in `changing`. */
function storeRoute(
  name: string,
  summary: string,
  act: (store: Store, key: string) => Promise<object>,
  changing?: Route['methods']
): Route {
  return {
    path: `/api/store/${name}/{key}`,
    methods: changing ?? ['GET'],
    summary,
    changes: changing !== undefined,
    handle: call => act(storeOf(call), call.subject)
  };
}

export const STORE_ROUTES: readonly Route[] = [
  { ...storeRoute('data', "A key's bytes.", read), gives: 'bytes' },
  {
    path: '/api/store/data/{key}',
    methods: ['POST'],
    summary: "Set a key's bytes.",
    changes: true,
    takes: 'bytes',
    handle: call => write(call, bodyOf(call.request, call.maxBodyBytes))
  },
  {
    path: '/api/store/upload/{key}',
    methods: ['GET'],
    summary: 'A form for uploading.',
    gives: 'bytes',
    isTrusted: true,
    handle: async call => uploadPage(call)
  },
  {
    path: '/api/store/upload/{key}',
    methods: ['POST'],
    summary: 'Set a key\'s bytes from the form field "file".',
    changes: true,
    takes: 'form',
    handle: call => write(call, uploadOf(call.request, call.maxBodyBytes))
  },
  storeRoute(
    'metadata',
    "A key's metadata.",
    async (store, key) => new JsonReply(await store.getMetadata(key))
  ),
  {
    path: '/api/store/metadata/{key}',
    methods: ['POST'],
    summary: "Set a key's metadata.",
    changes: true,
    takes: 'json',
    async handle(call: Call): Promise<object> {
      await storeOf(call).setMetadata(call.subject, await postedMetadata(call));
      return { message: 'Metadata stored' };
    }
  },
  storeRoute('remove', 'Remove a key.', remove, ['GET', 'DELETE']),
  storeRoute(
    'removedir',
    'Remove an empty folder.',
    async (store, key) => (await store.removeDir(key), { message: `Removed the folder ${key}` }),
    ['GET', 'DELETE']
  ),
  storeRoute(
    'makedir',
    'Make a folder.',
    async (store, key) => (await store.makeDir(key), { message: `Made the folder ${key}` }),
    ['GET', 'POST']
  ),
  storeRoute('contains', 'Whether a key exists.', async (store, key) => ({
    message: 'Checked',
    contains: await store.contains(key)
  })),
  storeRoute('is_dir', 'Whether a key is a folder.', async (store, key) => ({
    message: 'Checked',
    is_dir: await store.isDir(key)
  })),
  storeRoute('listdir', 'The names in a folder.', list),
  {
    path: '/api/store/keys',
    methods: ['GET'],
    summary: 'Every key.',
    handle: async call => ({ message: 'Keys obtained', keys: await listKeys(storeOf(call)) })
  },
  {
    path: '/web/{key}',
    methods: ['GET'],
    summary: "A page from the store's folder web. A folder gives its index.html.",
    gives: 'bytes',
    isTrusted: true,
    handle: webPage
  }
];
