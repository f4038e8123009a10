// Finds the names that a cell declares, and redirects its uses of names from outside the cell.
import type * as TS from '@tslab/typescript-for-tslab';
import { IMPORTS_OBJECT, VARIABLES_OBJECT } from './function-text';

const localsOf = (file: TS.SourceFile): Map<string, TS.Symbol> =>
  (file as unknown as { locals?: Map<string, TS.Symbol> }).locals ?? new Map();

/** What a cell declares that exists when it runs. */
export interface CellNames {
  /** All but the imports. */
  readonly values: readonly string[];
  /** Those of them that are declared with `var`. */
  readonly vars: readonly string[];
  /**
   * Imports that come from a declaration file. They may be types only, so may be absent at run
   * time.
   */
  readonly typedImports: readonly string[];
}

function isAmbient(ts: typeof TS, { declarations = [] }: TS.Symbol): boolean {
  return declarations.every(node => ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Ambient);
}

export function namesOf(ts: typeof TS, checker: TS.TypeChecker, cell: TS.SourceFile): CellNames {
  const having = (flags: TS.SymbolFlags): TS.Symbol[] =>
    [...localsOf(cell).values()].filter(local => local.flags & flags && !isAmbient(ts, local));
  const isTyped = (alias: TS.Symbol): boolean | undefined =>
    checker.getAliasedSymbol(alias).valueDeclaration?.getSourceFile().isDeclarationFile;
  return {
    values: having(ts.SymbolFlags.Value).map(({ name }) => name),
    vars: having(ts.SymbolFlags.FunctionScopedVariable).map(({ name }) => name),
    typedImports: having(ts.SymbolFlags.Alias)
      .filter(isTyped)
      .map(({ name }) => name)
  };
}

/**
 * Turn each use of an earlier cell's variable, or of an import, into a property of the object that
 * holds it. tslab's own pass misses `{ name }`, and breaks `const { a: b } = earlier`.
 * @param held The notebook's variables. Any other name that was only declared is a global.
 */
export function qualifyOuterNames(
  ts: typeof TS,
  checker: TS.TypeChecker,
  earlier: TS.SourceFile,
  held: ReadonlySet<string>
): TS.TransformerFactory<TS.SourceFile> {
  return context => cell => {
    const { factory } = context;
    const isIn = (file: TS.SourceFile, symbol: TS.Symbol): boolean => {
      const local = localsOf(file).get(symbol.escapedName as string);
      return local === symbol || (local as { exportSymbol?: TS.Symbol })?.exportSymbol === symbol;
    };
    const holderOf = (symbol: TS.Symbol): string | undefined => {
      const isOwn = isIn(cell, symbol);
      if (isOwn && symbol.flags & ts.SymbolFlags.Alias) return IMPORTS_OBJECT;
      const isOuter = isOwn ? isAmbient(ts, symbol) : isIn(earlier, symbol);
      return isOuter && held.has(symbol.name) ? VARIABLES_OBJECT : undefined;
    };
    const access = (name: TS.Identifier, symbol?: TS.Symbol): TS.Expression | undefined => {
      const holder = symbol && holderOf(symbol);
      if (!holder) return undefined;
      const property = factory.createPropertyAccessExpression(
        factory.createIdentifier(holder),
        name.text
      );
      // The holder must not become the function's `this`.
      const isCalled = ts.isCallExpression(name.parent) && name.parent.expression === name;
      return ts.setTextRange(
        isCalled
          ? factory.createParenthesizedExpression(
              factory.createComma(factory.createNumericLiteral(0), property)
            )
          : property,
        name
      );
    };
    const visit = (node: TS.Node): TS.Node => {
      if (
        ts.isExportDeclaration(node) ||
        ts.isImportDeclaration(node) ||
        (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node))
      )
        return node;
      if (ts.isShorthandPropertyAssignment(node)) {
        const value = access(node.name, checker.getShorthandAssignmentValueSymbol(node));
        const fallback = ts.visitNode(node.objectAssignmentInitializer, visit) as TS.Expression;
        if (value)
          return factory.createPropertyAssignment(
            node.name.text,
            fallback ? factory.createAssignment(value, fallback) : value
          );
      }
      if (!ts.isIdentifier(node)) return ts.visitEachChild(node, visit, context);
      const isName = (node.parent as TS.NamedDeclaration).name === node;
      return isName ? node : (access(node, checker.getSymbolAtLocation(node)) ?? node);
    };
    return ts.visitEachChild(cell, visit, context);
  };
}
