import { randomUUID } from 'node:crypto';
import type { Content } from '../runtime/content';
import type { Dependency } from '../engine/state/dependencies';
import type { Engine } from '../engine/engine';
import { extensionOf } from '../base/mime';
import { AccessError } from '../runtime/policy';
import { requireWritable } from '../runtime/scope';
import { currentScope } from '../runtime/scope';
import { KeyNotFoundError, type Store, type StoreMetadata } from '../engine/store';
import { LiquerError, messageOf, QueryError } from '../base/errors';
import { ancestorsOf, checkKey, joinKey, namesBelow, sortedNames } from './keys';
import { completeMetadata, folderMetadata } from './metadata';
import { parseRecipes, RECIPES_FILE, type Recipe } from './recipe-file';
import { namesIn, RoutingStore, type Access } from './routing-store';

/** Adds the keys that `recipes.yaml` files promise. Each is made when read, and remade when stale. */
export class RecipeStore extends RoutingStore {
  private readonly parsed = new Map<string, { version: string; recipes: Map<string, Recipe> }>();

  constructor(
    private readonly inner: Store,
    private readonly engine: Engine
  ) {
    super();
  }

  protected async route(key: string, access: Access): Promise<[Store, string]> {
    if (access === 'write') requireWritable();
    return [this.inner, key];
  }

  override async read(given: string): Promise<Content> {
    const key = checkKey(given);
    const recipe = await this.recipeFor(key);
    if (recipe && !(await this.isCurrent(key, recipe))) {
      await this.engine.runs.share(`recipe ${key}`, () => this.make(key, recipe));
    }
    return this.inner.read(key);
  }

  /** Never runs a recipe. */
  override async getMetadata(given: string): Promise<StoreMetadata> {
    const key = checkKey(given);
    if (await this.isDir(key)) return folderMetadata(key);
    const recipe = await this.recipeFor(key);
    if (!recipe) return this.inner.getMetadata(key);
    const saved = await this.saved(key);
    if (saved && (await this.isCurrent(key, recipe))) return saved;
    const status = saved?.is_error
      ? 'error'
      : (await this.inner.contains(key))
        ? 'expired'
        : 'recipe';
    return completeMetadata(key, { ...saved, ...recipe, has_recipe: true, status });
  }

  override async version(given: string): Promise<string> {
    const key = checkKey(given);
    const recipe = await this.recipeFor(key);
    return recipe && !(await this.isCurrent(key, recipe)) ? randomUUID() : this.inner.version(key);
  }

  override async contains(key: string): Promise<boolean> {
    return (
      (await this.inner.contains(key)) ||
      (await this.isDir(key)) ||
      (await this.recipeFor(checkKey(key))) !== undefined
    );
  }

  override async isDir(key: string): Promise<boolean> {
    if (await this.inner.contains(key)) return this.inner.isDir(key);
    return (await this.promisedIn(checkKey(key))).length > 0;
  }

  override async listDir(key: string): Promise<string[]> {
    const promised = await this.promisedIn(checkKey(key));
    return promised.length > 0
      ? sortedNames(promised, await namesIn(this.inner, key))
      : this.inner.listDir(key);
  }

  private async promisedIn(folder: string): Promise<string[]> {
    return namesBelow(folder, (await this.recipesOf([...ancestorsOf(folder), folder])).keys());
  }

  private async recipeFor(key: string): Promise<Recipe | undefined> {
    if (key.endsWith(RECIPES_FILE)) return undefined;
    try {
      return (await this.recipesOf(ancestorsOf(key))).get(key);
    } catch (error) {
      // A faulty recipe file should not lock away the ordinary files beside it.
      const saved = await this.saved(key);
      if (saved && !saved.has_recipe) return undefined;
      throw error;
    }
  }

  private async recipesOf(folders: string[]): Promise<Map<string, Recipe>> {
    const all = new Map<string, Recipe>();
    for (const folder of folders) {
      const file = joinKey(folder, RECIPES_FILE);
      if (!(await this.inner.contains(file))) continue;
      const version = await this.inner.version(file);
      if (this.parsed.get(file)?.version !== version) {
        const text = Buffer.from((await this.inner.read(file)).bytes()).toString();
        this.parsed.set(file, { version, recipes: await parseRecipes(text, folder) });
      }
      this.parsed.get(file)!.recipes.forEach((recipe, key) => all.set(key, recipe));
    }
    return all;
  }

  private async saved(key: string): Promise<StoreMetadata | undefined> {
    try {
      return await this.inner.getMetadata(key);
    } catch (error) {
      if (error instanceof KeyNotFoundError) return undefined;
      throw error;
    }
  }

  private async isCurrent(key: string, recipe: Recipe): Promise<boolean> {
    const saved = await this.saved(key);
    if (!saved || saved.is_error || !(await this.inner.contains(key))) return false;

    const made = saved.made_from as { query: string; dependencies: Dependency[] } | undefined;
    // A person or the Python LiQuer put this file here. Its inputs are unknown, so it is left alone.
    if (!made) return true;
    if (made.query !== recipe.query) return false;
    return this.engine.runs.alone(`recipe ${key}`, () =>
      this.engine.dependencies.areCurrent(made.dependencies)
    );
  }

  private async make(key: string, recipe: Recipe): Promise<void> {
    try {
      if (recipe.foreign_type)
        throw new LiquerError(`its type, ${recipe.foreign_type}, is not supported`);
      const state = await this.engine.evaluate(recipe.query);
      const { body, mimetype, extension } = await state.serialize(extensionOf(key));
      const made_from = { query: recipe.query, dependencies: state.record.dependencies };
      await this.inner.write(key, body, {
        ...state.metadata,
        ...recipe,
        mimetype,
        extension,
        has_recipe: true,
        made_from
      });
    } catch (error) {
      currentScope().signal?.throwIfAborted();
      // A refusal says something about this reader, not about the recipe.
      if (error instanceof QueryError && error.cause instanceof AccessError) throw error.cause;
      const message = error instanceof QueryError ? error.reason : messageOf(error);
      const failure = {
        ...recipe,
        has_recipe: true,
        status: 'error',
        is_error: true,
        message
      } as const;
      await this.inner.setMetadata(key, failure).catch(() => undefined);
      throw new LiquerError(`The recipe for "${key}" failed: ${message}`, { cause: error });
    }
  }
}
