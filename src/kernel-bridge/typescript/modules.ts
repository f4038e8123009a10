import fs from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import vm from 'node:vm';
import type { createJiti } from 'jiti';
import { LiquerError, messageOf } from '../../base/errors';

type Jiti = ReturnType<typeof createJiti>;
type Namespace = Record<string, unknown>;

/** One run of one of the user's own files. */
interface Instance {
  readonly file: string;
  readonly text: string;
  readonly module: { exports: unknown };
  readonly imports: Set<Instance>;
  /** Settles when its top-level `await`s have. */
  ready?: Promise<unknown>;
}

const OUR_CODE = path.resolve(__dirname, '..', '..') + path.sep;
/** What a file sees. The last two are how jiti's output imports and resolves. */
const PARAMETERS = 'exports, require, module, __filename, __dirname, jitiImport, jitiESMResolve';

const isUserFile = (file: string): boolean =>
  /\.([cm]?[jt]s|[jt]sx|json)$/.test(file) &&
  path.isAbsolute(file) &&
  !/[\\/]node_modules[\\/]/.test(file) &&
  !file.startsWith(OUR_CODE);

/**
 * Loads what user code imports: ES modules, CommonJS and TypeScript, from any folder. Packages are
 * left to Node. But Node never reloads a module, so the user's own files are run here: each has one
 * instance until it, or a file that it imports, changes.
 */
export class Modules {
  private readonly instances = new Map<string, Instance>();
  private readonly notebook: string;
  private loader?: Jiti;

  /** @param provided Modules that every folder has, by name. */
  constructor(
    cwd: string,
    private readonly provided: Record<string, unknown>
  ) {
    this.notebook = path.join(cwd, 'notebook.ts');
  }

  /** The `import.meta` of a cell. */
  get meta(): object {
    return {
      url: pathToFileURL(this.notebook).href,
      filename: this.notebook,
      dirname: path.dirname(this.notebook),
      resolve: (id: string) => this.jiti.esmResolve(id)
    };
  }

  /** Have the next import read tsconfig.json again. */
  resetLoader(): void {
    this.loader = undefined;
  }

  async load(id: string, importer?: Instance): Promise<Namespace> {
    if (Object.hasOwn(this.provided, id)) return withDefault(this.provided[id]);
    if (isBuiltin(id)) return withDefault(createRequire(this.notebook)(id));
    const file = this.resolve(id, importer, 'import');
    if (!isUserFile(file)) return this.jiti.import(file);
    const instance = this.instanceOf(file, importer, true);
    // In a circle of imports, waiting would never end.
    if (!importer || !transitiveImports(instance).has(importer)) await instance.ready;
    const { exports } = instance.module;
    return file.endsWith('.json') ? withDefault(exports) : namespaceOf(exports);
  }

  /** The `require` of a cell, or of one of the user's files. */
  requireFor(importer?: Instance): NodeJS.Require {
    const native = createRequire(importer?.file ?? this.notebook);
    const load = (id: string): unknown => {
      if (Object.hasOwn(this.provided, id)) return this.provided[id];
      if (isBuiltin(id)) return native(id);
      const file = this.resolve(id, importer, 'require');
      if (isUserFile(file)) return this.instanceOf(file, importer, false).module.exports;
      return /\.[cm]?ts$/.test(file) ? this.jiti(file) : native(file);
    };
    return Object.assign(load, native);
  }

  private get jiti(): Jiti {
    const create = (tsconfigPaths: boolean): Jiti =>
      (createRequire(__filename)('jiti').createJiti as typeof createJiti)(this.notebook, {
        virtualModules: this.provided,
        fsCache: false,
        tsconfigPaths
      });
    try {
      return (this.loader ??= create(true));
    } catch {
      // A tsconfig.json that extends a missing file must not stop every import.
      return (this.loader = create(false));
    }
  }

  private resolve(id: string, importer: Instance | undefined, how: 'import' | 'require'): string {
    if (id.startsWith('data:')) return id;
    const parent = importer?.file ?? this.notebook;
    const target = id.startsWith('.') ? path.resolve(path.dirname(parent), id) : id;
    const from = (file: string): string | undefined =>
      this.jiti.esmResolve(target, {
        parentURL: pathToFileURL(file).href,
        conditions: ['node', how],
        try: true
      });
    // Our own dependencies, such as DuckDB, serve a folder that has no copy.
    const found = from(parent) ?? from(__filename);
    if (found) return fileURLToPath(found);
    const message = `Cannot find module '${id}'${importer ? `, which ${importer.file} imports` : ''}`;
    throw Object.assign(new LiquerError(message), { code: 'MODULE_NOT_FOUND' });
  }

  private instanceOf(file: string, importer: Instance | undefined, isAsync: boolean): Instance {
    const known = this.instances.get(file);
    if (known && [...transitiveImports(known)].every(instance => this.isCurrent(instance))) {
      importer?.imports.add(known);
      return known;
    }
    const text = fs.readFileSync(file, 'utf8');
    const instance: Instance = { file, text, module: { exports: {} }, imports: new Set() };
    this.instances.set(file, instance);
    importer?.imports.add(instance);
    const fail = (error: unknown): never => {
      if (this.instances.get(file) === instance) this.instances.delete(file);
      throw error;
    };
    try {
      instance.ready = this.run(instance, isAsync)?.catch(fail);
    } catch (error) {
      fail(error);
    }
    return instance;
  }

  /**
   * Compares the text and not the time, since two writes can fall in one tick of the file system's
   * clock.
   */
  private isCurrent(instance: Instance): boolean {
    const { file, text } = instance;
    return (
      this.instances.get(file) === instance &&
      fs.existsSync(file) &&
      fs.readFileSync(file, 'utf8') === text
    );
  }

  private run(instance: Instance, isAsync: boolean): Promise<unknown> | undefined {
    const { file, module } = instance;
    let source = instance.text.replace(/^\ufeff/, '').replace(/^#!/, '//');
    if (file.endsWith('.json')) {
      try {
        module.exports = JSON.parse(source);
      } catch (error) {
        throw new LiquerError(`${file} is not JSON: ${messageOf(error)}`);
      }
      return undefined;
    }
    const mayBeModule = /\.m[jt]s$/.test(file) || /\b(import|export)\b/.test(source);
    const isAsyncModule = isAsync && mayBeModule && !file.endsWith('.cjs');
    const ts = /\.[cm]?tsx?$/.test(file);
    // The compiler is slow to load, and few files need it.
    if (ts && /(^|[{;])\s*@[\w$]/m.test(source)) {
      const preprocessor: typeof import('./source') = createRequire(__filename)('./source');
      source = preprocessor.withoutStandardDecorators(source, file);
    }
    const code =
      ts || mayBeModule
        ? this.jiti.transform({ source, filename: file, ts, async: isAsyncModule })
        : source;
    const start = vm.runInThisContext(
      `(${isAsyncModule ? 'async ' : ''}function (${PARAMETERS}) { ${code}\n})`,
      { filename: file }
    );
    const done = start.call(
      module.exports,
      module.exports,
      this.requireFor(instance),
      module,
      file,
      path.dirname(file),
      (id: string) => this.load(id, instance),
      (id: string) => this.jiti.esmResolve(id, pathToFileURL(file).href)
    );
    // For a file that it cannot parse, jiti does not throw, but gives code that exports the error.
    const parseError = (module.exports as Namespace | undefined)?.__JITI_ERROR__ as Namespace;
    if (parseError)
      throw new SyntaxError(
        `${file}, line ${parseError.line}: ${String(parseError.message).trim()}`
      );
    return isAsyncModule ? done : undefined;
  }
}

/** An instance, and all that it imports directly or indirectly. */
function transitiveImports(start: Instance): Set<Instance> {
  const reached = new Set([start]);
  for (const { imports } of reached) imports.forEach(instance => reached.add(instance));
  return reached;
}

function namespaceOf(exports: unknown): Namespace {
  return (exports as Namespace | undefined)?.__esModule
    ? (exports as Namespace)
    : withDefault(exports);
}

/** A CommonJS module or JSON as `import` sees it. */
function withDefault(exports: unknown): Namespace {
  const names = Object(exports) === exports && !Array.isArray(exports) ? Object.keys(exports!) : [];
  const namespace = Object.defineProperty({ default: exports }, '__esModule', { value: true });
  for (const name of names) {
    const get = (): unknown => (exports as Namespace)[name];
    if (!Object.hasOwn(namespace, name))
      Object.defineProperty(namespace, name, { get, enumerable: true });
  }
  return namespace;
}
