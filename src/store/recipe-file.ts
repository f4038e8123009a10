// Parses `recipes.yaml`, which names keys of a store and the queries that make them.
import path from 'node:path';
import { isPlainObject } from '../base/json';
import { LiquerError, messageOf } from '../base/errors';
import type { Store } from '../engine/store';
import { parse } from '../query/parser';
import { extendQuery, stepsOf } from '../query/steps';
import { actionText, Query, type Argument, type Segment } from '../query/tree';
import { ancestorsOf, checkKey, joinKey } from './keys';

export const RECIPES_FILE = 'recipes.yaml';

export interface Recipe {
  readonly query: string;
  /** A type that only the Python LiQuer can make. What it has made can still be read. */
  readonly foreign_type?: string;
  readonly title?: string;
  readonly description?: string;
}

/** A file that cannot be parsed has a `fault`, and no recipes. */
interface RecipeFile {
  readonly recipes: ReadonlyMap<string, Recipe>;
  readonly fault?: LiquerError;
}

/** A store's recipe files, each parsed once for each version. */
export class RecipeFiles {
  private readonly parsed = new Map<string, RecipeFile & { version: string }>();

  constructor(private readonly store: Store) {}

  /** The recipe files of those folders that have one. */
  async inFolders(folders: readonly string[]): Promise<RecipeFile[]> {
    const files: RecipeFile[] = [];
    for (const key of folders.map(folder => joinKey(folder, RECIPES_FILE)))
      if (await this.store.contains(key)) files.push(await this.load(key));
    return files;
  }

  async load(key: string): Promise<RecipeFile> {
    const version = await this.store.version(key);
    const known = this.parsed.get(key);
    if (known?.version === version) return known;
    if (!(await this.store.contains(key)) || (await this.store.isDir(key)))
      return { recipes: new Map() };
    const text = Buffer.from((await this.store.read(key)).bytes()).toString();
    const file = await parseRecipes(text, ancestorsOf(key).at(-1)!).then(
      recipes => ({ recipes }),
      (fault: LiquerError) => ({ recipes: new Map(), fault })
    );
    this.parsed.set(key, { ...file, version });
    return file;
  }
}

/** The recipes of the `recipes.yaml` in `folder`, by the key that each makes. */
async function parseRecipes(text: string, folder: string): Promise<Map<string, Recipe>> {
  const recipes = new Map<string, Recipe>();
  let place = joinKey(folder, RECIPES_FILE);
  const file = place;
  try {
    const sections: unknown = (await import('yaml')).parse(text) ?? {};
    if (!isPlainObject(sections))
      throw new Error('expected folder names, each with a list of recipes');
    for (const [section, entries] of Object.entries(sections)) {
      place = `${file}, ${section}`;
      if (entries !== null && !Array.isArray(entries))
        throw new Error('expected a list of recipes');
      const home = checkKey(section === 'RECIPES' ? folder : joinKey(folder, section));
      (entries ?? []).forEach((entry: unknown, index: number) => {
        place = `${file}, ${section}, recipe ${index + 1}`;
        const [filename, recipe] = parseRecipe(
          typeof entry === 'string' ? { query: entry } : entry,
          home
        );
        const key = checkKey(joinKey(home, filename));
        if (recipes.has(key)) throw new Error(`another recipe makes "${key}"`);
        recipes.set(key, recipe);
      });
    }
  } catch (error) {
    throw new LiquerError(`${place}: ${messageOf(error)}`).withFinding({
      code: 'bad-recipe-file',
      file
    });
  }
  return recipes;
}

function parseRecipe(entry: unknown, home: string): [filename: string, Recipe] {
  if (!isPlainObject(entry)) throw new Error('expected a query, or a mapping with "query"');
  const { type = 'query' } = entry;
  if (type !== 'query' && type !== 'pandas_concat') {
    if (typeof entry.filename !== 'string')
      throw new Error(`unknown recipe type "${String(type)}"`);
    return [entry.filename, { query: '', foreign_type: String(type) }];
  }
  const query = type === 'query' ? resolve(entry.query, home) : concatQuery(entry.concat, home);
  const last = stepsOf(parse(query)).at(-1);
  const filename = entry.filename ?? (last?.kind === 'filename' ? last.filename : undefined);
  if (typeof filename !== 'string')
    throw new Error('end the query in a filename, or give "filename"');
  const textOf = (value: unknown): string | undefined =>
    value == null ? undefined : String(value);
  return [filename, { query, title: textOf(entry.title), description: textOf(entry.description) }];
}

/** The Python LiQuer's recipe type `pandas_concat`, as a query. */
function concatQuery(parts: unknown, home: string): string {
  if (!Array.isArray(parts) || parts.length === 0)
    throw new Error('expected "concat", a list of queries');
  const [first, ...others] = parts.map((part: unknown) => {
    if (!isPlainObject(part)) return resolve(part, home);
    const query = resolve(part.query, home);
    if (part.column === undefined) return query;
    const formula =
      typeof part.value === 'number'
        ? String(part.value)
        : `'${String(part.value).replaceAll("'", "''")}'`;
    return extendQuery(query, actionText('derive', String(part.column), formula));
  });
  return extendQuery(first, `concat${others.map(query => `-~X~/${query}~E`).join('')}`);
}

/** The query, with keys that start with `./` or `../` counted from `home`. */
function resolve(text: unknown, home: string): string {
  if (typeof text !== 'string') throw new Error('expected a query');
  const inArgument = (argument: Argument): Argument =>
    argument.kind === 'link'
      ? {
          ...argument,
          query: new Query(argument.query.segments.map(inSegment), argument.query.absolute)
        }
      : argument;
  const inSegment = (segment: Segment): Segment => {
    if (segment.kind === 'actions') {
      return {
        ...segment,
        actions: segment.actions.map(action => ({
          ...action,
          arguments: action.arguments.map(inArgument)
        }))
      };
    }
    if (!['.', '..'].includes(segment.path[0])) return segment;
    const key = checkKey(path.posix.join(home, ...segment.path));
    return { ...segment, path: key ? key.split('/') : [] };
  };
  return new Query(parse(text.trim()).segments.map(inSegment)).encode();
}

/**
 * Why the `recipes.yaml` in a folder cannot be read, if it cannot. `store` must be an engine's,
 * since those run recipes.
 */
export async function recipesErrorIn(store: Store, folder: string): Promise<string | undefined> {
  const key = joinKey(checkKey(folder), RECIPES_FILE);
  if (!(await store.contains(key))) return undefined;
  return (await store.getMetadata(key)).recipes_error as string | undefined;
}
