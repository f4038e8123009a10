import { randomUUID } from 'node:crypto';
import type { Content } from '../runtime/content';
import { chunksOf, type Writable } from '../runtime/files/writing';
import type { Engine } from '../engine/engine';
import { extensionOf } from '../base/mime';
import { AccessError } from '../runtime/policy';
import { currentScope, requireWritable } from '../runtime/scope';
import { KeyNotFoundError, type Store, type StoreMetadata } from '../engine/store';
import { findingOf, LiquerError, messageOf, QueryError } from '../base/errors';
import { ancestorsOf, checkKey, nameOf, namesBelow, sortedNames } from './keys';
import { completeMetadata, folderMetadata } from './metadata';
import {
  withoutRecipeFields,
  isForeign,
  isRecipeOutput,
  madeFrom,
  type MadeFrom
} from './provenance';
import { RECIPES_FILE, RecipeFiles, type Recipe } from './recipe-file';
import { namesIn, RoutingStore, type Access } from './routing-store';

/**
 * Wraps a store, and adds the keys that its `recipes.yaml` files list. Each is made when it is
 * read, and remade when stale.
 */
export class RecipeStore extends RoutingStore {
  private readonly files: RecipeFiles;

  constructor(
    private readonly inner: Store,
    private readonly engine: Engine
  ) {
    super();
    this.files = new RecipeFiles(inner);
  }

  protected async route(key: string, access: Access): Promise<[Store, string]> {
    if (access === 'write') requireWritable();
    return [this.inner, key];
  }

  override async read(given: string): Promise<Content> {
    const key = checkKey(given);
    const { recipe, fault } = await this.recipeFor(key);
    if (fault) throw fault;
    if (recipe && !(await this.isCurrent(key, recipe))) {
      await this.engine.runs.share(`recipe ${key}`, () => this.make(key, recipe));
    }
    return this.inner.read(key);
  }

  /**
   * Bytes that a caller writes are never remade, even if their metadata was copied from a recipe's
   * result.
   */
  override write(
    key: string,
    data: Writable,
    metadata: Partial<StoreMetadata> = {}
  ): Promise<void> {
    return super.write(
      key,
      data,
      isRecipeOutput(metadata) ? metadata : withoutRecipeFields(metadata)
    );
  }

  /** Never runs a recipe. */
  override async getMetadata(given: string): Promise<StoreMetadata> {
    const key = checkKey(given);
    if (await this.isDir(key)) return folderMetadata(key);
    const { recipe, fault } = await this.recipeFor(key);
    const saved = await this.saved(key);
    if (recipe && !(saved && (await this.isCurrent(key, recipe)))) {
      const status = saved?.is_error
        ? 'error'
        : (await this.inner.contains(key))
          ? 'expired'
          : 'recipe';
      return completeMetadata(key, { ...saved, ...recipe, has_recipe: true, status });
    }
    if (!saved) throw new KeyNotFoundError(key);
    if (fault) return { ...saved, status: 'expired', message: fault.message };
    const own = nameOf(key) === RECIPES_FILE ? (await this.files.load(key)).fault : undefined;
    return own ? { ...saved, message: own.message, recipes_error: own.message } : saved;
  }

  override async version(given: string): Promise<string> {
    const key = checkKey(given);
    const { recipe, fault } = await this.recipeFor(key);
    const isStale = fault || (recipe && !(await this.isCurrent(key, recipe)));
    // A random version never equals an earlier one, so results that used a stale key are remade.
    return isStale ? randomUUID() : this.inner.version(key);
  }

  override async contains(key: string): Promise<boolean> {
    return (
      (await this.inner.contains(key)) ||
      (await this.isDir(key)) ||
      (await this.recipeFor(checkKey(key))).recipe !== undefined
    );
  }

  override async isDir(key: string): Promise<boolean> {
    if (await this.inner.contains(key)) return this.inner.isDir(key);
    return (await this.recipeNamesIn(checkKey(key))).length > 0;
  }

  override async listDir(key: string): Promise<string[]> {
    const recipeNames = await this.recipeNamesIn(checkKey(key));
    return recipeNames.length > 0
      ? sortedNames(recipeNames, await namesIn(this.inner, key))
      : this.inner.listDir(key);
  }

  private async recipeNamesIn(folder: string): Promise<string[]> {
    const files = await this.files.inFolders([...ancestorsOf(folder), folder]);
    return files.flatMap(({ recipes }) => namesBelow(folder, recipes.keys()));
  }

  /** A key's recipe, or else the fault of a recipe file that may have held it. */
  private async recipeFor(key: string): Promise<{ recipe?: Recipe; fault?: LiquerError }> {
    if (key.endsWith(RECIPES_FILE)) return {};
    const files = await this.files.inFolders(ancestorsOf(key));
    const recipe = files.findLast(({ recipes }) => recipes.has(key))?.recipes.get(key);
    const fault = files.findLast(file => file.fault)?.fault;
    if (recipe || !fault) return { recipe };
    // A faulty recipe file should not lock away the ordinary files beside it.
    const saved = await this.saved(key);
    return saved && !saved.has_recipe ? {} : { fault };
  }

  private async saved(key: string): Promise<StoreMetadata | undefined> {
    try {
      const saved = await this.inner.getMetadata(key);
      if (saved.status !== 'external') return saved;
      return completeMetadata(
        key,
        { ...withoutRecipeFields(saved), status: 'external' },
        saved.fileinfo
      );
    } catch (error) {
      if (error instanceof KeyNotFoundError) return undefined;
      throw error;
    }
  }

  /**
   * Whether a key's bytes can be used as they are: somebody else put them there, or the recipe and
   * its inputs are unchanged.
   */
  private async isCurrent(key: string, recipe: Recipe): Promise<boolean> {
    const saved = await this.saved(key);
    if (!saved || !(await this.inner.contains(key))) return false;
    if (isForeign(saved)) return true;
    const made = saved.made_from as MadeFrom | undefined;
    if (saved.is_error || made?.query !== recipe.query) return false;
    return this.engine.runs.alone(`recipe ${key}`, () =>
      this.engine.dependencies.areCurrent(made.dependencies)
    );
  }

  private async holdsForeignFile(key: string): Promise<boolean> {
    const saved = await this.saved(key);
    return saved !== undefined && isForeign(saved) && this.inner.contains(key);
  }

  /** `body`, which fails at its end if somebody has saved a file at the key in the meantime. */
  private async *failIfSavedMeanwhile(key: string, body: Writable): AsyncGenerator<Uint8Array> {
    yield* chunksOf(body);
    if (await this.holdsForeignFile(key)) throw new LiquerError(`"${key}" was saved meanwhile`);
  }

  private async make(key: string, recipe: Recipe): Promise<void> {
    try {
      if (recipe.foreign_type)
        throw new LiquerError(`its type, ${recipe.foreign_type}, is not supported`);
      const state = await this.engine.evaluate(recipe.query);
      const { body, mimetype, extension } = await state.serialize(extensionOf(key));
      await this.inner.write(key, this.failIfSavedMeanwhile(key, body), {
        ...state.metadata,
        ...recipe,
        mimetype,
        extension,
        has_recipe: true,
        made_from: madeFrom(recipe.query, state.record.dependencies)
      });
    } catch (error) {
      currentScope().signal?.throwIfAborted();
      if (await this.holdsForeignFile(key)) return;
      // A refusal concerns this reader's rights, so it is not recorded as a failure of the recipe.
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
      throw new LiquerError(`The recipe for "${key}" failed: ${message}`, {
        cause: error
      }).withFinding(findingOf(error));
    }
  }
}
