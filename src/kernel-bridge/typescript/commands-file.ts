import { createHash } from 'node:crypto';
import type { Engine } from '../../engine/engine';
import { collectHints, HintTable } from './hints';
import { Modules } from './modules';
import { ts, typePaths } from './tslab';

/** Run a TypeScript or JavaScript file that registers commands, with their types and doc comments. */
export async function loadCommandsFile(
  file: string,
  engine: Engine,
  library: object
): Promise<void> {
  const program = ts.createProgram([file], {
    allowJs: true,
    allowImportingTsExtensions: true,
    noEmit: true,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    lib: ['lib.es5.d.ts'],
    types: [],
    paths: typePaths(engine.cwd),
    pathsBasePath: engine.cwd
  });
  const files = program.getSourceFiles().filter(source => !source.isDeclarationFile);
  // Code that is loaded at run time is not among these files, so their hash would not cover it.
  const isWhole = !files.some(source => /\b(require|import)\s*\(/.test(source.text));
  const hash = files.reduce((sum, source) => sum.update(source.text), createHash('sha256'));
  const version = isWhole ? hash.digest('hex') : undefined;
  const hints = new HintTable();
  hints.add(
    collectHints(ts, program.getTypeChecker(), files).map(([key, found]) => [
      key,
      { ...found, version }
    ])
  );
  engine.registry.findHints = (name, parameters) => hints.find(name, parameters);
  await new Modules(engine.cwd, { 'jupyterlab-liquer': library }).load(file);
}
