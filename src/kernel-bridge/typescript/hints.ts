// Types and doc comments are gone at run time. So they are read while compiling, as "hints", and
// looked up when a function is registered as a command.
import type * as TS from '@tslab/typescript-for-tslab';
import type { ArgumentOptions, SourceHints } from '../../engine/commands/command';

export type HintEntry = [key: string, hints: SourceHints];

/** A function is recognised at run time by its name and its parameters' names. */
const keyOf = (name: string, parameters: readonly string[]): string =>
  `${name}(${parameters.join()})`;

/** What TypeScript source said about the functions that have been loaded. The latest wins. */
export class HintTable {
  private readonly entries = new Map<string, SourceHints>();

  add(entries: readonly HintEntry[]): void {
    entries.forEach(([key, hints]) => this.entries.set(key, hints));
  }

  find(name: string, parameters: readonly string[]): SourceHints | undefined {
    return this.entries.get(keyOf(name, parameters));
  }
}

/** Read the types and doc comments of the functions in these files that could be commands. */
export function collectHints(
  ts: typeof TS,
  checker: TS.TypeChecker,
  files: readonly TS.SourceFile[]
): HintEntry[] {
  const entries: HintEntry[] = [];

  function optionsOf(parameter: TS.ParameterDeclaration): ArgumentOptions {
    let type = checker.getNonNullableType(checker.getTypeAtLocation(parameter));
    if (parameter.dotDotDotToken) type = type.getNumberIndexType() ?? type;
    const members = type.isUnion() ? type.types : [type];
    const all = (flags: TS.TypeFlags): boolean => members.every(member => member.flags & flags);
    const optional = parameter.questionToken ? { optional: true } : {};
    if (all(ts.TypeFlags.StringLiteral))
      return {
        ...optional,
        type: 'str',
        choices: members.map(member => (member as TS.StringLiteralType).value)
      };
    if (all(ts.TypeFlags.StringLike)) return { ...optional, type: 'str' };
    if (all(ts.TypeFlags.NumberLike)) return { ...optional, type: 'float' };
    if (all(ts.TypeFlags.BigIntLike)) return { ...optional, type: 'bigint' };
    if (all(ts.TypeFlags.BooleanLike)) return { ...optional, type: 'bool' };
    const name = type.getSymbol()?.name;
    return name === 'Date' || name === 'DataFrame'
      ? { ...optional, type: name === 'Date' ? 'date' : 'dataframe' }
      : optional;
  }

  /** The comment on the function, or on the statement that declares or registers it. */
  function docOf(fn: TS.Node): string | undefined {
    for (let node = fn; ; node = node.parent) {
      const { text } = node.getSourceFile();
      const comment = /\/\*\*([^]*?)\*\/\s*$/.exec(
        text.slice(node.pos, node.getStart()).replace(/^[^]*\*\/(?=[^]*\/\*\*)/, '')
      )?.[1];
      if (comment !== undefined) return comment.replace(/^[ \t]*\*? ?/gm, '').trim();
      if (ts.isSourceFile(node.parent) || ts.isBlock(node.parent)) return undefined;
    }
  }

  function visit(node: TS.Node): void {
    const isFunction =
      ts.isFunctionDeclaration(node) ||
      ts.isFunctionExpression(node) ||
      ts.isArrowFunction(node) ||
      ts.isMethodDeclaration(node);
    if (isFunction && node.body && couldBeCommand(node)) {
      const names = node.parameters.map(({ name }) => (ts.isIdentifier(name) ? name.text : ''));
      const args = Object.fromEntries(
        node.parameters.map((parameter, index) => [names[index], optionsOf(parameter)])
      );
      const input =
        args[names.find(name => name !== 'context') ?? '']?.type === 'dataframe'
          ? 'dataframe'
          : undefined;
      entries.push([
        keyOf(ts.getNameOfDeclaration(node)?.getText() ?? '', names),
        {
          doc: docOf(node),
          input,
          args,
          source: sourceOf(node),
          freeVariables: freeVariablesOf(node)
        }
      ]);
    }
    ts.forEachChild(node, visit);
  }

  function sourceOf(fn: TS.FunctionLikeDeclaration): string {
    const text = fn.getText().replace(/^export\s+(default\s+)?/, '');
    return ts.isMethodDeclaration(fn) ? text.replace(/^(async\s+)?/, '$1function ') : text;
  }

  /** Values that are declared in the user's own code, but outside the function. */
  function freeVariablesOf(fn: TS.Node): string[] {
    const names = new Set<string>();
    const isOutside = (declaration: TS.Node): boolean => {
      const file = declaration.getSourceFile();
      const isUsers = files.includes(file) || file.fileName.endsWith('/__prev__.d.ts');
      return isUsers && !ts.findAncestor(declaration, ancestor => ancestor === fn);
    };
    const search = (node: TS.Node): void => {
      if (ts.isTypeNode(node)) return;
      const symbol = ts.isShorthandPropertyAssignment(node)
        ? checker.getShorthandAssignmentValueSymbol(node)
        : ts.isIdentifier(node)
          ? checker.getSymbolAtLocation(node)
          : undefined;
      const kinds =
        ts.SymbolFlags.Variable |
        ts.SymbolFlags.Function |
        ts.SymbolFlags.Class |
        ts.SymbolFlags.Enum |
        ts.SymbolFlags.Alias;
      if (
        symbol &&
        symbol.flags & kinds &&
        symbol.name !== 'lq' &&
        symbol.declarations?.some(isOutside)
      )
        names.add(symbol.name);
      ts.forEachChild(node, search);
    };
    search(fn);
    return [...names];
  }

  /**
   * Leaves out callbacks. One with the same parameters' names would replace an unnamed command's
   * hints.
   */
  function couldBeCommand(fn: TS.FunctionLikeDeclaration): boolean {
    const { parent } = fn;
    return (
      ts.getNameOfDeclaration(fn) !== undefined ||
      ts.isParenthesizedExpression(parent) ||
      (ts.isCallExpression(parent) && /command$/i.test(parent.expression.getText()))
    );
  }

  files.forEach(visit);
  return entries;
}
