import { parse, type AnyNode, type ImportDeclaration, type Node, type Pattern } from 'acorn';

/** A compiled cell as the body of an async function. Every line stays where it was. */
interface RewrittenCell {
  readonly body: string;
  /** The modules to load first. The body finds them in `__cell.modules`. */
  readonly imports: readonly string[];
}

const LOOPS = [
  'WhileStatement',
  'DoWhileStatement',
  'ForStatement',
  'ForInStatement',
  'ForOfStatement'
];

export function rewrite(javascript: string): RewrittenCell {
  const edits: [start: number, end: number, text: string][] = [];
  const insert = (at: number, text: string): number => edits.push([at, at, text]);
  const replace = ({ start, end }: Pick<Node, 'start' | 'end'>, text: string): number =>
    edits.push([start, end, text + javascript.slice(start, end).replace(/[^\n]/g, '')]);
  const imports: string[] = [];
  const names: string[] = [];
  let prelude = '';

  const statements = parse(javascript, { ecmaVersion: 'latest', sourceType: 'module' }).body;
  const last = statements.findLast(
    node =>
      node.type !== 'EmptyStatement' &&
      !(node.type === 'ExportNamedDeclaration' && !node.declaration)
  );
  for (const statement of statements) {
    const declaration =
      statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement;
    if (statement.type === 'ImportDeclaration') {
      prelude += importing(
        statement,
        `__cell.modules[${imports.push(String(statement.source.value)) - 1}]`
      );
      names.push(...statement.specifiers.map(specifier => specifier.local.name));
      replace(statement, '');
    } else if (statement.type === 'ExportDefaultDeclaration') {
      replace({ start: statement.start, end: statement.declaration.start }, 'void ');
    } else if (!declaration || statement.type === 'ExportAllDeclaration') {
      replace(statement, '');
    } else {
      if (declaration !== statement)
        replace({ start: statement.start, end: declaration.start }, '');
      if (statement === last && statement.type === 'ExpressionStatement') {
        insert(statement.start, 'return (');
        visit(statement);
        insert(statement.expression.end, ')');
      } else {
        visit(statement);
      }
      if (declaration.type === 'VariableDeclaration')
        names.push(...declaration.declarations.flatMap(({ id }) => namesIn(id)));
      if (declaration.type === 'FunctionDeclaration' || declaration.type === 'ClassDeclaration')
        names.push(declaration.id.name);
    }
  }

  /** Put a check for interrupts in every loop: after an `await`, nothing else can stop one. */
  function visit(node: AnyNode): void {
    if (node.type === 'ImportExpression')
      replace({ start: node.start, end: node.start + 'import'.length }, '__cell.load');
    const body = LOOPS.includes(node.type) ? (node as { body: Node }).body : undefined;
    const waits = body && /\bawait\b/.test(javascript.slice(node.start, node.end));
    if (body) insert(body.start, `{${waits ? '' : 'if (__interrupts[0]) '}__cell.check();`);
    for (const child of Object.values(node).flat())
      if (typeof child?.type === 'string') visit(child);
    if (body) insert(body.end, '}');
  }

  let body = '';
  let at = 0;
  for (const [start, end, text] of edits.sort((a, b) => a[0] - b[0])) {
    body += javascript.slice(at, start) + text;
    at = end;
  }
  const bindings = [...new Set(names)].map(
    name => `["${name}"]: { get: () => ${name}, set: __value => { ${name} = __value; } }`
  );
  return {
    body: `${prelude}__cell.bind({ ${bindings.join(', ')} }); ${body}${javascript.slice(at)}`,
    imports
  };
}

function importing({ specifiers }: ImportDeclaration, module: string): string {
  return specifiers
    .map(specifier => {
      if (specifier.type === 'ImportNamespaceSpecifier')
        return `const ${specifier.local.name} = ${module}; `;
      if (specifier.type === 'ImportDefaultSpecifier')
        return `const ${specifier.local.name} = ${module}.default ?? ${module}; `;
      const { imported } = specifier;
      return `const ${specifier.local.name} = ${module}[${JSON.stringify(imported.type === 'Identifier' ? imported.name : imported.value)}]; `;
    })
    .join('');
}

function namesIn(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap(property =>
        namesIn(property.type === 'Property' ? property.value : property)
      );
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'RestElement':
      return namesIn(pattern.argument);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    default:
      return [];
  }
}
