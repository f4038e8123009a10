import type * as TS from '@tslab/typescript-for-tslab';

/** The object that holds earlier cells' variables. */
export const VARIABLES_OBJECT = '__variables';

/**
 * Turn each use of an earlier cell's variable into a property of the variables object.
 * tslab's own pass misses `{ name }`, and breaks `const { a: b } = earlier`.
 */
export function earlierVariables(
  ts: typeof TS,
  checker: TS.TypeChecker,
  earlier: TS.SourceFile
): TS.TransformerFactory<TS.SourceFile> {
  const { locals } = earlier as unknown as {
    locals?: Map<string, TS.Symbol & { exportSymbol?: TS.Symbol }>;
  };
  const isEarlier = (symbol: TS.Symbol | undefined): boolean => {
    const local = symbol && locals?.get(symbol.escapedName as string);
    return local !== undefined && (local === symbol || local.exportSymbol === symbol);
  };
  return context => {
    const { factory } = context;
    const access = (name: TS.Identifier): TS.Expression =>
      ts.setTextRange(
        factory.createPropertyAccessExpression(
          factory.createIdentifier(VARIABLES_OBJECT),
          name.text
        ),
        name
      );
    const visit = (node: TS.Node): TS.Node => {
      if (
        ts.isExportDeclaration(node) ||
        (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node))
      )
        return node;
      if (
        ts.isShorthandPropertyAssignment(node) &&
        isEarlier(checker.getShorthandAssignmentValueSymbol(node))
      ) {
        return factory.createPropertyAssignment(node.name.text, access(node.name));
      }
      if (ts.isIdentifier(node))
        return isEarlier(checker.getSymbolAtLocation(node)) ? access(node) : node;
      return ts.visitEachChild(node, visit, context);
    };
    return file => ts.visitEachChild(file, visit, context);
  };
}
