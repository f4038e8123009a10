import path from 'node:path';
import ts from 'typescript';

/** Each export of the built package, with the comment that an editor shows for it. */
function publicExports() {
  const entry = path.resolve(__dirname, '../../lib/index.d.ts');
  const program = ts.createProgram([entry], { noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(entry));
  return checker.getExportsOfModule(module).map(symbol => {
    const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    // Its own comment: a class would otherwise pass on that of what it extends.
    const comments = (target.declarations ?? []).flatMap(ts.getJSDocCommentsAndTags);
    const tags = comments.flatMap(comment => (ts.isJSDoc(comment) ? (comment.tags ?? []) : []));
    return {
      name: symbol.name,
      hasExample: tags.some(({ tagName, comment }) => tagName.text === 'example' && comment),
      doc: comments.map(({ comment }) => ts.getTextOfJSDocComment(comment) ?? '').join('')
    };
  });
}

test('every public export has a doc comment with an example', () => {
  const found = publicExports();
  expect(found.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['evaluate', 'TableSource'])
  );
  expect(found.filter(({ doc }) => doc.trim() === '').map(({ name }) => name)).toEqual([]);
  expect(found.filter(({ hasExample }) => !hasExample).map(({ name }) => name)).toEqual([]);
});
