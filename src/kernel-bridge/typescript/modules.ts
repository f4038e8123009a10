import path from 'node:path';
import type { createJiti } from 'jiti';

/** Loads what user code imports: ES modules, CommonJS and TypeScript, from any folder. */
export class Modules {
  private loader?: ReturnType<typeof createJiti>;

  /** @param provided Modules that every folder has, by name. */
  constructor(
    private readonly cwd: string,
    private readonly provided: Record<string, unknown>
  ) {}

  async load(id: string): Promise<unknown> {
    if (Object.hasOwn(this.provided, id)) return this.provided[id];
    // Without a module cache, an edited file is read again by the next import.
    this.loader ??= (await import('jiti')).createJiti(path.join(this.cwd, 'notebook.ts'), {
      virtualModules: this.provided,
      moduleCache: false,
      fsCache: false
    });
    // Our own dependencies, such as DuckDB, serve a folder that has no copy.
    const isLent = !/^[./]/.test(id) && !this.loader.esmResolve(id, { try: true });
    const lent = isLent
      ? this.loader.esmResolve(id, { try: true, parentURL: __filename })
      : undefined;
    return this.loader.import(lent ?? id);
  }
}
