// The compiler knows earlier cells' variables as the text of one declaration file. These functions
// edit that text.
import type * as TS from '@tslab/typescript-for-tslab';
import { ts } from './tslab';

/** One name's declaration, as a statement of its own. */
interface Entry {
  name?: string;
  text: string;
  isNamespace?: boolean;
}

function entriesOf(declarations: string): Entry[] {
  const file = ts.createSourceFile('earlier.d.ts', declarations, ts.ScriptTarget.Latest, true);
  return file.statements.flatMap((node): Entry[] => {
    if (ts.isVariableStatement(node)) {
      const { declarations: list } = node.declarationList;
      const keywords = declarations.slice(node.pos, list[0].getStart());
      return list.map(item => ({
        name: item.name.getText(),
        text: `${keywords}${item.getText()};`
      }));
    }
    if (ts.isImportDeclaration(node) && node.importClause) {
      const { name, namedBindings: named, isTypeOnly } = node.importClause;
      const entry = (local: TS.Identifier, clause: string): Entry => ({
        name: local.text,
        text: `import ${isTypeOnly ? 'type ' : ''}${clause} from ${node.moduleSpecifier.getText()};`
      });
      const others =
        named && ts.isNamespaceImport(named)
          ? [entry(named.name, named.getText())]
          : (named?.elements ?? []).map(item => entry(item.name, `{ ${item.getText()} }`));
      return name ? [entry(name, name.text), ...others] : others;
    }
    const name = (node as TS.DeclarationStatement).name?.getText();
    return [{ name, text: node.getFullText().trim(), isNamespace: ts.isModuleDeclaration(node) }];
  });
}

const textOf = (entries: readonly Entry[]): string =>
  entries.map(({ text }) => `${text.trim()}\n`).join('');

/** The declarations `after` a cell, with those of `names` put back as they were `before` it. */
export function revertNames(after: string, before: string, names: readonly string[]): string {
  const isReverted = ({ name = '' }: Entry): boolean => names.includes(name);
  return textOf([
    ...entriesOf(after).filter(entry => !isReverted(entry)),
    ...entriesOf(before).filter(isReverted)
  ]);
}

/** Add what tslab leaves out: earlier namespaces and `declare global`, and a `var` inside a block. */
export function addOmitted(after: string, before: string, vars: readonly string[]): string {
  if (vars.length === 0 && !/^(export )?declare (namespace|module|global)\b/m.test(before))
    return after;
  const entries = entriesOf(after);
  const has = (name?: string): boolean => entries.some(entry => entry.name === name);
  const isLost = ({ name, text, isNamespace }: Entry): boolean | undefined =>
    isNamespace && (/^(global$|['"])/.test(name!) ? !after.includes(text) : !has(name));
  const nested = vars.filter(name => !has(name)).map(name => `declare var ${name}: any;\n`);
  return after + textOf(entriesOf(before).filter(isLost)) + nested.join('');
}
