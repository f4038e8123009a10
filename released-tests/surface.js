// Reads the public surface of the build in the working folder. Used by check.js and make.js.
const { execFile } = require('node:child_process');
const { createRequire } = require('node:module');
const path = require('node:path');
const { promisify } = require('node:util');

const root = process.cwd();
const fromRoot = createRequire(path.join(root, 'package.json'));
const manifest = fromRoot('./package.json');
const lq = fromRoot('./');
const bin = path.join(root, manifest.bin.liquer);

/** Run the command line in a folder, and give what it prints. */
async function run(cwd, ...words) {
  const options = { cwd, timeout: 120_000 };
  return (await promisify(execFile)(process.execPath, [bin, ...words], options)).stdout;
}

/** The commands whose results are in stored/cache. */
function addCommands(engine) {
  const values = {
    kit_table: () => lq.DataFrame.from({ code: ['007', 'é'], id: [9007199254740993n, null] }),
    kit_text: () => 'Grüße',
    kit_json: () => ({ list: [1, 2.5, null] }),
    kit_bytes: () => Uint8Array.of(0, 255)
  };
  for (const [name, value] of Object.entries(values))
    engine.firstCommand(value, { name, version: '1' });
}

/** Each export with its public members, from the published types, which leave out @internal ones. */
function typesOf() {
  const ts = fromRoot('typescript');
  const file = path.join(root, manifest.types);
  const program = ts.createProgram([file], { types: [], lib: ['lib.es5.d.ts'] });
  const checker = program.getTypeChecker();
  const isPublic = ({ name, declarations: [node] = [] }) =>
    node &&
    !/^(__|#)/.test(name) &&
    !node.getSourceFile().fileName.startsWith(path.join(root, 'node_modules')) &&
    !program.isSourceFileDefaultLibrary(node.getSourceFile()) &&
    !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier);
  const membersOf = (type, lead = '') =>
    type
      .getProperties()
      .filter(isPublic)
      .map(({ name, flags }) => lead + name + (flags & ts.SymbolFlags.Method ? '()' : ''));
  const exported = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(file))
  );
  const entries = exported.map(alias => {
    const own = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
    const statics =
      own.flags & ts.SymbolFlags.Class ? membersOf(checker.getTypeOfSymbol(own), 'static ') : [];
    return [alias.name, [...statics, ...membersOf(checker.getDeclaredTypeOfSymbol(own))]];
  });
  return Object.fromEntries(entries);
}

/** Each subcommand with its flags, from a usage text. */
function flagsIn(usage) {
  const found = usage.matchAll(/^ {2}liquer ((?:conditions )?[a-z-]+)(.*(?:\n {8,}.*)*)/gm);
  const flagsOf = text => text.match(/(?<=[ [])--?[a-z][\w-]*/g) ?? [];
  const common = flagsOf(usage.split('Every subcommand takes:')[1] ?? '');
  return Object.fromEntries(
    [...found].map(([, name, rest]) => [name, [...flagsOf(rest), ...common]])
  );
}

async function routesOf(engine) {
  const { url, token, close } = await lq.serve({ engine, port: 0 });
  const { paths } = await (await fetch(`${url}/api/openapi.json?token=${token}`)).json();
  await close();
  return Object.entries(paths).flatMap(([route, methods]) =>
    Object.keys(methods).map(method => `${method.toUpperCase()} ${route.replace(/\{\w+\}/, '*')}`)
  );
}

async function surfaceOf(cwd) {
  const engine = lq.createEngine({ cwd });
  // "name?" may be left out, and "...name" may repeat.
  const parameterOf = ({ name, optional, multiple }) =>
    multiple ? `...${name}` : optional ? `${name}?` : name;
  const commands = engine
    .commands()
    .map(each => [`${each.attributes.ns}/${each.name}`, each.arguments.map(parameterOf)]);
  return {
    exports: Object.keys(lq).filter(name => lq[name] !== undefined),
    types: typesOf(),
    commands: Object.fromEntries(commands),
    cli: {
      ...flagsIn(await run(cwd, '--help')),
      ...flagsIn(await run(cwd, 'conditions', 'help'))
    },
    routes: await routesOf(engine)
  };
}

module.exports = { lq, root, bin, run, addCommands, surfaceOf };
