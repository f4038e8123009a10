// Rewrites what a cell may hold but tslab and TypeScript 5.0 would refuse. Lines keep their
// numbers.
import path from 'node:path';
import type * as TS from '@tslab/typescript-for-tslab';
import { projectOptions, ts } from './tslab';

const ATTRIBUTES = /^\s*(?:with|assert)\s*\{[^{}]*\}/;
const CLOSING = /\}(?:\s|;|\/\/.*|\/\*(?:(?!\*\/)[^])*\*\/)*$/;

const parsed = (text: string): TS.SourceFile & { parseDiagnostics?: unknown[] } =>
  ts.createSourceFile('cell.ts', text, ts.ScriptTarget.Latest);

export function preprocess(source: string): string {
  return withLastObject(withoutExports(withoutImportAttributes(source)));
}

/**
 * An imported file with its standard decorators compiled, since jiti would run them as experimental
 * ones. Unless tsconfig.json says, a file that mentions `PropertyDescriptor` is taken to use those.
 * @public modules.ts requires it, which knip does not see.
 */
export function withoutStandardDecorators(source: string, fileName: string): string {
  const hasDecorator = (node: TS.Node): boolean | undefined =>
    ts.isDecorator(node) || ts.forEachChild(node, hasDecorator);
  const isExperimental =
    projectOptions(path.dirname(fileName)).experimentalDecorators ??
    source.includes('PropertyDescriptor');
  if (isExperimental || !hasDecorator(parsed(source))) return source;
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ESNext };
  return ts.transpileModule(withoutImportAttributes(source), { fileName, compilerOptions })
    .outputText;
}

const blanked = (text: string): string => text.replace(/\S/g, ' ');

/** tslab exports every name itself, and fails on one that is exported already. */
function withoutExports(source: string): string {
  if (!/\bexport\b/.test(source)) return source;
  const file = parsed(source);
  const keywords = [ts.SyntaxKind.ExportKeyword, ts.SyntaxKind.DefaultKeyword];
  const exports = file.statements.flatMap((node): readonly TS.Node[] => {
    if (ts.isExportDeclaration(node)) return node.moduleSpecifier ? [] : [node];
    const isNamed = ts.isVariableStatement(node) || (node as TS.DeclarationStatement).name;
    const modifiers = isNamed && ts.canHaveModifiers(node) ? ts.getModifiers(node) : undefined;
    return modifiers?.filter(({ kind }) => keywords.includes(kind)) ?? [];
  });
  return exports.reduce((text, node) => {
    const start = node.getStart(file);
    return text.slice(0, start) + blanked(text.slice(start, node.end)) + text.slice(node.end);
  }, source);
}

/** A file's name says how it is loaded, so `with { type: 'json' }` can go. */
function withoutImportAttributes(source: string): string {
  if (!/['"]\s*(with|assert)\s*\{/.test(source)) return source;
  return parsed(source).statements.reduce((text, node) => {
    const isImport = ts.isImportDeclaration(node) || ts.isExportDeclaration(node);
    const end = isImport ? node.moduleSpecifier?.end : undefined;
    if (end === undefined) return text;
    const rest = text.slice(end).replace(ATTRIBUTES, blanked);
    return text.slice(0, end) + rest;
  }, source);
}

/** Put brackets round an object at the end of a cell, which would otherwise be read as a block. */
function withLastObject(source: string): string {
  if (!/(^|[\n;])\s*\{/.test(source)) return source;
  const end = CLOSING.exec(source)?.index;
  if (end === undefined) return source;
  const file = parsed(source);
  for (const block of file.statements.filter(ts.isBlock)) {
    const start = block.getStart(file);
    const object = `(${source.slice(start, end + 1)})`;
    if (isObject(object)) return `${source.slice(0, start)};${object}${source.slice(end + 1)}`;
  }
  return source;
}

function isObject(text: string): boolean {
  const { statements, parseDiagnostics } = parsed(text);
  if (statements.length !== 1 || parseDiagnostics?.length) return false;
  const inner = (statements[0] as TS.ExpressionStatement).expression;
  // The parser takes `{ x = 1 }`, `{ f() }` and `{ if (x) {} }` for objects too.
  const isStatement = (member: TS.ObjectLiteralElementLike): boolean =>
    ts.isMethodDeclaration(member)
      ? !member.body || /^(if|for|while|switch)$/.test((member.name as TS.Identifier).text)
      : ts.isShorthandPropertyAssignment(member) && !!member.objectAssignmentInitializer;
  return (
    ts.isParenthesizedExpression(inner) &&
    ts.isObjectLiteralExpression(inner.expression) &&
    !inner.expression.properties.some(isStatement)
  );
}
