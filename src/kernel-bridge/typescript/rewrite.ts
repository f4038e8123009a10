// Turns a compiled cell into the body of an async function. Imports are lifted out, the last
// expression is returned, the variables are handed to the notebook, and interrupt checks are added.
import { parse, type AnyNode, type ImportDeclaration, type Node } from 'acorn';
import { added, addedClose, IMPORT_KEYWORD } from './function-text';
import type { CellNames } from './transform';

export interface CellImport {
  readonly id: string;
  /** `exported` is absent for the module as a whole. */
  readonly names: readonly { local: string; exported?: string }[];
}

/** A compiled cell as the body of an async function. Every line stays where it was. */
interface RewrittenCell {
  readonly body: string;
  /** The modules to load first. */
  readonly imports: readonly CellImport[];
}

const CHECK = '__cell.check();';
/** Reads only the shared interrupt flag, so it is cheap enough for every loop and call. */
const QUICK_CHECK = `if (__interrupts[0]) ${CHECK}`;

export function rewrite(javascript: string, { values, vars }: CellNames): RewrittenCell {
  const edits: [start: number, end: number, text: string][] = [];
  const insert = (at: number, text: string): number => edits.push([at, at, text]);
  const replace = ({ start, end }: Pick<Node, 'start' | 'end'>, text: string): number =>
    edits.push([start, end, text + javascript.slice(start, end).replace(/[^\n]/g, '')]);
  const imports: CellImport[] = [];

  // Parsed as a script. In a module, acorn would refuse the export of a name that only `declare`
  // made.
  const statements = parse(javascript, {
    ecmaVersion: 'latest',
    allowImportExportEverywhere: true,
    allowAwaitOutsideFunction: true
  }).body;
  const last = statements.findLast(
    node =>
      node.type !== 'EmptyStatement' &&
      !(node.type === 'ExportNamedDeclaration' && !node.declaration)
  );
  for (const statement of statements) {
    if (statement.type === 'ImportDeclaration') imports.push(importOf(statement));
    if (statement === last && statement.type === 'ExpressionStatement') {
      insert(statement.start, 'return (');
      visit(statement);
      insert(statement.expression.end, ')');
    } else if (statement.type === 'ExportDefaultDeclaration') {
      const [keywords] = /^export\s+default/.exec(javascript.slice(statement.start))!;
      replace({ start: statement.start, end: statement.start + keywords.length }, '0,');
      visit(statement);
    } else if (/^(Import|Export)/.test(statement.type)) {
      replace(statement, '');
    } else {
      visit(statement);
    }
  }

  /** After a cell's first `await`, only its own checks can stop it. So each loop, call and wait has one. */
  function visit(node: AnyNode): void {
    let closing: [at: number, text: string] | undefined;
    const wrap = ({ start, end }: Node, opening: string, bracket: ')' | '}'): void => {
      insert(start, added(opening));
      closing = [end, addedClose(bracket)];
    };
    switch (node.type) {
      case 'ImportExpression':
      case 'MetaProperty':
        if (javascript.startsWith('import', node.start))
          replace({ start: node.start, end: node.start + 'import'.length }, IMPORT_KEYWORD);
        break;
      case 'AwaitExpression':
        wrap(node, '__cell.resume(', ')');
        break;
      case 'WhileStatement':
      case 'DoWhileStatement':
      case 'ForStatement':
      case 'ForInStatement':
      case 'ForOfStatement':
        wrap(node.body, `{${'await' in node && node.await ? CHECK : QUICK_CHECK}`, '}');
        break;
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        if (node.body.type === 'BlockStatement') insert(node.body.start + 1, added(QUICK_CHECK));
        else wrap(node.body, '(__interrupts[0] && __cell.check(), ', ')');
        break;
      // A `catch` must not swallow an interrupt.
      case 'CatchClause':
        insert(node.body.start + 1, added('__cell.caught();'));
    }
    for (const child of Object.values(node).flat())
      if (typeof child?.type === 'string') visit(child);
    if (closing) insert(...closing);
  }

  let body = '';
  let at = 0;
  for (const [start, end, text] of edits.sort((a, b) => a[0] - b[0])) {
    body += javascript.slice(at, start) + text;
    at = end;
  }
  // As in a script, declaring a `var` again keeps its value.
  const kept = vars.map(name => `var ${name} = __cell.earlier("${name}"); `);
  const bindings = values.map(
    name =>
      `["${name}"]: { get: () => ${name}, set: __value => { ${name} = __value; }, isVar: ${vars.includes(name)} }`
  );
  return {
    body: `${kept.join('')}__cell.bind({ ${bindings.join(', ')} }); ${body}${javascript.slice(at)}`,
    imports
  };
}

function importOf({ source, specifiers }: ImportDeclaration): CellImport {
  const names = specifiers.map(specifier => {
    const local = specifier.local.name;
    if (specifier.type === 'ImportNamespaceSpecifier') return { local };
    if (specifier.type === 'ImportDefaultSpecifier') return { local, exported: 'default' };
    const { imported } = specifier;
    return {
      local,
      exported: imported.type === 'Identifier' ? imported.name : String(imported.value)
    };
  });
  return { id: String(source.value), names };
}
