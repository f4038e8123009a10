// The one place that touches tslab's internals, which is why its version is pinned exactly.
import fs from 'node:fs';
import Module, { createRequire } from 'node:module';
import path from 'node:path';
import type * as TS from '@tslab/typescript-for-tslab';
import type { Converter, ConvertResult } from 'tslab/dist/converter';
import { statOf } from '../../runtime/files/paths';
import { versionOfStat } from '../../runtime/files/versions';
import { asksForNoCheck, isError } from './diagnostics';
import { globalDeclarations } from './globals';
import { LANGUAGE_LIBRARY, libraryText } from './libraries';
import { qualifyOuterNames } from './transform';

const PACKAGE_ROOT = path.resolve(__dirname, '..', '..', '..');
const fromTslab = createRequire(require.resolve('tslab/package.json'));
const TYPESCRIPT = fromTslab.resolve('@tslab/typescript-for-tslab');
const LANGUAGE_TYPES = path.dirname(TYPESCRIPT);
const NODE_TYPES = path.dirname(fromTslab.resolve('@types/node/package.json'));

/** The TypeScript that tslab uses. */
export const ts: typeof TS = fromTslab(TYPESCRIPT);

/** Packages that the build puts in lib/node_modules, so that package.json does not list them. */
const VENDORED = ['tslab', 'echarts', '@e965/xlsx'];

const posixPath = (...parts: string[]): string => path.join(...parts).replaceAll('\\', '/');

/** Types for our package, and for its dependencies where the folder has no copy of its own. */
export function typePaths(cwd: string): Record<string, string[]> {
  const folderOf = (name: string, from: string): string | undefined =>
    createRequire(path.join(from, 'index.js'))
      .resolve.paths(name)
      ?.map(modules => posixPath(modules, name))
      .find(folder => fs.existsSync(folder));
  const { dependencies } = JSON.parse(
    fs.readFileSync(path.join(PACKAGE_ROOT, 'package.json'), 'utf8')
  );
  const shared = [...Object.keys(dependencies), ...VENDORED].filter(
    name => name === 'tslab' || !folderOf(name, cwd)
  );
  return {
    ...Object.fromEntries(shared.map(name => [name, [folderOf(name, __dirname) ?? name]])),
    'jupyterlab-liquer': [posixPath(PACKAGE_ROOT, 'lib', 'index.d.ts')]
  };
}

/** The compiler options of the nearest tsconfig.json. */
export function projectOptions(folder: string, readFile = ts.sys.readFile): TS.CompilerOptions {
  const file = ts.findConfigFile(posixPath(folder), ts.sys.fileExists);
  const host = {
    ...ts.sys,
    readFile,
    readDirectory: () => [],
    onUnRecoverableConfigFileDiagnostic() {}
  };
  return (file && ts.getParsedCommandLineOfConfigFile(file, {}, host)?.options) || {};
}

/** What the thread that runs cells has, by name. */
export interface KnownNames {
  readonly variables: readonly string[];
  readonly globals: readonly string[];
}

export const NO_NAMES: KnownNames = { variables: [], globals: [] };

/** tslab's converter, with its compiler's options and output changed for our kernel. */
export class Tslab {
  readonly converter: Converter;
  /** The latest program. A new one is made whenever the cell's text changes. */
  program!: TS.Program;
  private readonly fileVersions = new Map<string, string>();
  private readonly cellFile: string;
  private readonly earlierFile: string;
  private readonly project: TS.CompilerOptions;
  private options!: TS.CompilerOptions;
  private known = NO_NAMES;
  /** The cell that is being converted. */
  private source?: string;

  constructor(private readonly cwd: string) {
    this.cellFile = posixPath(process.cwd(), '__tslab__.ts');
    this.earlierFile = posixPath(process.cwd(), '__prev__.d.ts');
    this.project = projectOptions(cwd, file => this.readAndTrack(file));
    this.converter = loadConverter(this.adaptedTypeScript()).createConverter();
  }

  get cell(): TS.SourceFile {
    return this.program.getSourceFile(this.cellFile)!;
  }

  /** @param hasOtherDecorators Use the kind of decorators that tsconfig.json does not ask for. */
  convert(
    declarations: string,
    source: string,
    known: KnownNames,
    hasOtherDecorators = false
  ): ConvertResult {
    this.options.experimentalDecorators =
      !!this.project.experimentalDecorators !== hasOtherDecorators;
    // The option takes effect only in a new checker, and only changed text gets one.
    this.source = hasOtherDecorators ? `${source}\n` : source;
    this.known = known;
    try {
      return this.converter.convert(declarations, this.source);
    } finally {
      this.source = undefined;
    }
  }

  /** The cell, and the user's own modules that it or an earlier cell imports. */
  get userFiles(): TS.SourceFile[] {
    const files = this.program.getSourceFiles().filter(file => !file.isDeclarationFile);
    return files.sort(
      (a, b) => Number(a.fileName === this.cellFile) - Number(b.fileName === this.cellFile)
    );
  }

  /** Whether one of those modules has changed since it was read. */
  isOutdated(): boolean {
    return [...this.fileVersions].some(
      ([file, version]) => versionOfStat(statOf(file)) !== version
    );
  }

  private readAndTrack(file: string): string | undefined {
    if (!file.includes('/node_modules/') && !file.startsWith(posixPath(PACKAGE_ROOT, 'lib')))
      this.fileVersions.set(file, versionOfStat(statOf(file)));
    return ts.sys.readFile(file);
  }

  /**
   * tslab appends an `export {…}` of the cell's names, taken from the keys of the compiler's symbol
   * table. Those keys escape `__name` as `___name`, and include entries such as `declare global`'s
   * that are no names. This corrects the list.
   */
  private withFixedExports(text: string): string {
    if (this.source === undefined || text.endsWith(`\n${this.source}`)) return text;
    const at = text.lastIndexOf('\nexport {');
    const names = text
      .slice(at + '\nexport {'.length, -1)
      .split(', ')
      .filter(key => !/^("|__[^_])/.test(key))
      .map(key => key.replace(/^___/, '__'));
    return `${text.slice(0, at)}\nexport {${names.join(', ')}}`;
  }

  /** The `typescript` module as tslab's converter should see it, with some functions replaced. */
  private adaptedTypeScript(): object {
    const idle = (): TS.FileWatcher => ({ close() {} });
    const globalsFile = posixPath(PACKAGE_ROOT, 'lib', '__globals__.d.ts');
    const readFile = (file: string): string | undefined =>
      file === globalsFile
        ? globalDeclarations(LANGUAGE_TYPES)
        : (libraryText(file, LANGUAGE_TYPES, NODE_TYPES) ?? this.readAndTrack(file));
    return {
      ...ts,
      // tslab fails when a watcher fires between cells, so `isOutdated` stands in for watching.
      sys: {
        ...ts.sys,
        useCaseSensitiveFileNames: true,
        watchFile: idle,
        watchDirectory: idle,
        readFile
      },
      createWatchCompilerHost: (
        roots: string[],
        options: TS.CompilerOptions,
        ...rest: [TS.System]
      ) =>
        ts.createWatchCompilerHost([...roots, globalsFile], this.compilerOptions(options), ...rest),
      createWatchProgram: (
        host: TS.WatchCompilerHostOfFilesAndCompilerOptions<TS.BuilderProgram>
      ) => {
        const read = host.readFile;
        host.readFile = file =>
          file === this.cellFile ? this.withFixedExports(read(file)!) : read(file);
        host.createProgram = (rootNames = [], options = {}, compilerHost) => {
          const oldProgram = this.program;
          this.program = ts.createProgram({ rootNames, options, host: compilerHost, oldProgram });
          return this.builderOf(this.program);
        };
        return ts.createWatchProgram(host);
      },
      // Declaration errors are left out: a type that cannot be named should not stop a cell.
      getPreEmitDiagnosticsOfFiles: (program: TS.Program, [cell]: TS.SourceFile[]) => {
        const syntax = program.getSyntacticDiagnostics(cell);
        if (syntax.length > 0 || asksForNoCheck(this.source ?? '')) return syntax;
        return program
          .getSemanticDiagnostics(cell)
          .filter(found => isError(ts, program.getTypeChecker(), found, this.known.globals));
      },
      // The cell stays an ES module; rewrite.ts turns that into a function, keeping its lines.
      transpileModule: (outputText: string) => ({ outputText })
    };
  }

  private compilerOptions(options: TS.CompilerOptions): TS.CompilerOptions {
    const { paths = {}, baseUrl, pathsBasePath } = this.project;
    const base = baseUrl ?? String(pathsBasePath);
    const projectPaths = Object.entries(paths).map(([pattern, targets]) => [
      pattern,
      targets.map(target => posixPath(path.resolve(base, target)))
    ]);
    return (this.options = {
      ...options,
      baseUrl,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      allowImportingTsExtensions: true,
      allowUmdGlobalAccess: true,
      checkJs: false,
      inlineSourceMap: true,
      lib: [LANGUAGE_LIBRARY],
      paths: { ...typePaths(this.cwd), ...Object.fromEntries(projectPaths) },
      preserveConstEnums: true,
      suppressOutputPathCheck: true,
      pathsBasePath: posixPath(this.cwd),
      typeRoots: [posixPath(NODE_TYPES, '..')],
      types: ['node']
    });
  }

  /**
   * A stand-in with the few methods that tslab calls. A real builder would map all files' imports
   * for every cell.
   */
  private builderOf(program: TS.Program): TS.BuilderProgram {
    const [cell, earlier] = [this.cellFile, this.earlierFile].map(file =>
      program.getSourceFile(file)!
    );
    // tslab reads these files' symbols, which binding creates without the cost of a checker.
    for (const file of [cell, earlier]) Reflect.get(ts, 'bindSourceFile')(file, this.options);
    // After `await (…)` at the top level, the parser leaves a link to its discarded first attempt.
    // Following it is what ends in "Debug Failure" when an inferred type has to be named.
    delete (cell as { original?: unknown }).original;
    const emit: TS.BuilderProgram['emit'] = (file, write, token, onlyTypes, transformers) => {
      const held = new Set(this.known.variables);
      const before = [qualifyOuterNames(ts, program.getTypeChecker(), earlier, held)];
      const custom = { before, afterDeclarations: transformers?.afterDeclarations };
      // The last argument forces declarations out even where a type cannot be named.
      return Reflect.apply(program.emit, program, [file, write, token, onlyTypes, custom, true]);
    };
    const builder = {
      getProgram: () => program,
      getProgramOrUndefined: () => program,
      getSourceFile: program.getSourceFile,
      emit,
      // Imported modules are loaded at run time, wherever they lie; only the cell is checked and emitted.
      getAllDependencies: () => [this.cellFile]
    };
    return builder as unknown as TS.BuilderProgram;
  }
}

/** A fresh copy of tslab's converter module, which sees `typescript` in place of its own. */
export function loadConverter(typescript: object = ts): typeof import('tslab/dist/converter') {
  const file = fromTslab.resolve('./dist/converter');
  const original = fromTslab.cache[TYPESCRIPT];
  fromTslab.cache[TYPESCRIPT] = Object.assign(new Module(TYPESCRIPT), {
    exports: typescript,
    loaded: true
  });
  try {
    return fromTslab(file);
  } finally {
    fromTslab.cache[TYPESCRIPT] = original;
    delete fromTslab.cache[file];
  }
}
