// The one place that touches tslab's internals, which is why its version is pinned exactly.
import fs from 'node:fs';
import Module, { createRequire } from 'node:module';
import path from 'node:path';
import type * as TS from '@tslab/typescript-for-tslab';
import type { Converter } from 'tslab/dist/converter';
import { statOf, versionOfStat } from '../../runtime/files';
import { GLOBALS } from './globals';
import { earlierVariables } from './transform';

const PACKAGE_ROOT = path.resolve(__dirname, '..', '..', '..');
const fromTslab = createRequire(require.resolve('tslab/package.json'));
const TYPESCRIPT = fromTslab.resolve('@tslab/typescript-for-tslab');

/** The TypeScript that tslab uses. */
export const ts: typeof TS = fromTslab(TYPESCRIPT);

const OUTSIDE_ROOT = 6059;
/** Packages that the build puts in lib/node_modules, so that package.json does not list them. */
const VENDORED = ['tslab', 'echarts', 'minio', '@e965/xlsx'];

const slashed = (...parts: string[]): string => path.join(...parts).replaceAll('\\', '/');

/** Types for our package, and for its dependencies where the folder has no copy of its own. */
export function typePaths(cwd: string): Record<string, string[]> {
  const folderOf = (name: string, from: string): string | undefined =>
    createRequire(path.join(from, 'index.js'))
      .resolve.paths(name)
      ?.map(modules => slashed(modules, name))
      .find(folder => fs.existsSync(folder));
  const { dependencies } = JSON.parse(
    fs.readFileSync(path.join(PACKAGE_ROOT, 'package.json'), 'utf8')
  );
  const lent = [...Object.keys(dependencies), ...VENDORED].filter(
    name => name === 'tslab' || !folderOf(name, cwd)
  );
  return {
    ...Object.fromEntries(lent.map(name => [name, [folderOf(name, __dirname) ?? name]])),
    'jupyterlab-liquer': [slashed(PACKAGE_ROOT, 'lib', 'index.d.ts')]
  };
}

/** tslab's converter, with its compiler's options and output changed for our kernel. */
export class Tslab {
  readonly converter: Converter;
  private builder!: TS.BuilderProgram;
  private readonly fileVersions = new Map<string, string>();
  private readonly cellFile: string;
  private readonly earlierFile: string;

  constructor(private readonly cwd: string) {
    this.cellFile = slashed(process.cwd(), '__tslab__.ts');
    this.earlierFile = slashed(process.cwd(), '__prev__.d.ts');
    this.converter = loadConverter(this.adaptedTypeScript()).createConverter();
  }

  get program(): TS.Program {
    return this.builder.getProgram();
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

  private adaptedTypeScript(): object {
    const idle = (): TS.FileWatcher => ({ close() {} });
    const globalsFile = slashed(PACKAGE_ROOT, 'lib', '__globals__.d.ts');
    const readFile = (file: string): string | undefined => {
      if (file === globalsFile) return GLOBALS;
      if (!file.includes('/node_modules/') && !file.startsWith(slashed(PACKAGE_ROOT, 'lib')))
        this.fileVersions.set(file, versionOfStat(statOf(file)));
      return ts.sys.readFile(file);
    };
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
        const tellTslab = host.afterProgramCreate!;
        host.afterProgramCreate = builder =>
          tellTslab(this.adaptedBuilder((this.builder = builder)));
        return ts.createWatchProgram(host);
      },
      // Not faults of the cell: a module outside the folder, and types that cannot be declared.
      getPreEmitDiagnosticsOfFiles: (program: TS.Program, [cell]: TS.SourceFile[]) => {
        const syntax = program.getSyntacticDiagnostics(cell);
        return syntax.length > 0
          ? syntax
          : program.getSemanticDiagnostics(cell).filter(({ code }) => code !== OUTSIDE_ROOT);
      },
      // The cell stays an ES module; rewrite.ts turns that into a function, keeping its lines.
      transpileModule: (outputText: string) => ({ outputText })
    };
  }

  private compilerOptions(options: TS.CompilerOptions): TS.CompilerOptions {
    return {
      ...options,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      allowImportingTsExtensions: true,
      allowUmdGlobalAccess: true,
      checkJs: false,
      inlineSourceMap: true,
      lib: ['lib.esnext.d.ts'],
      paths: typePaths(this.cwd),
      pathsBasePath: slashed(this.cwd),
      typeRoots: [slashed(fromTslab.resolve('@types/node/package.json'), '..', '..')],
      types: ['node']
    };
  }

  private adaptedBuilder(builder: TS.BuilderProgram): TS.BuilderProgram {
    // After `await (…)` at the top level, the parser leaves a link to its discarded first attempt.
    // Following it is what ends in "Debug Failure" when an inferred type has to be named.
    delete (builder.getSourceFile(this.cellFile) as { original?: unknown }).original;
    const emit: TS.BuilderProgram['emit'] = (file, write, token, onlyTypes, transformers) => {
      const program = builder.getProgram();
      const before = [
        earlierVariables(ts, program.getTypeChecker(), program.getSourceFile(this.earlierFile)!)
      ];
      const custom = { before, afterDeclarations: transformers?.afterDeclarations };
      // The last argument forces declarations out even where a type cannot be named.
      return Reflect.apply(program.emit, program, [file, write, token, onlyTypes, custom, true]);
    };
    // Imported modules are loaded at run time, wherever they lie; only the cell is checked and emitted.
    return Object.assign(Object.create(builder), {
      emit,
      getAllDependencies: () => [this.cellFile]
    });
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
