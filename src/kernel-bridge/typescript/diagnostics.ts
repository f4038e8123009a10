// TypeScript's diagnostic codes, and which of its errors stop a cell.
import { createRequire, isBuiltin } from 'node:module';
import type * as TS from '@tslab/typescript-for-tslab';

/**
 * Not errors in a cell: importing from outside the folder, and `declare module` for an untyped one.
 */
const IGNORED = [6059, 2664, 2665];
const UNKNOWN_NAME = [2304, 2552, 2584, 2693, 2708];
const UNKNOWN_MEMBER = [2339, 2550, 2551];
const UNKNOWN_EXPORT = [2305, 2614, 2724];
/** Every code whose message starts "Cannot find name". They differ in the advice that follows. */
export const CANNOT_FIND_NAME = [
  2304, 2311, 2552, 2580, 2581, 2582, 2583, 2584, 2591, 2592, 2593, 2662, 2663
];
export const CANNOT_FIND_MODULE = 2307;
const NO_CHECK = /^(?:\s|\/\/.*\n|\/\*(?:(?!\*\/)[^])*\*\/)*?\/\/\/?\s*@ts-nocheck\b/;

const builtIn = (id: string): unknown =>
  isBuiltin(id) ? createRequire(__filename)(id) : undefined;
const member = (owner: unknown, name: string): unknown => Object(owner)[name];

export const asksForNoCheck = (source: string): boolean => NO_CHECK.test(source);

/**
 * Whether a diagnostic should stop the cell. Node is newer than the types that TypeScript 5.0 can
 * read, so a global, method or export that they lack is allowed, untyped, if this Node has it.
 * @param globals The names of the globals in the thread that runs cells, which code may add to.
 */
export function isError(
  ts: typeof TS,
  checker: TS.TypeChecker,
  { code, file, start = 0 }: TS.Diagnostic,
  globals: readonly string[]
): boolean {
  if (IGNORED.includes(code)) return false;
  const at = (node: TS.Node): TS.Node =>
    ts.forEachChild(node, child =>
      child.pos <= start && start < child.end ? at(child) : undefined
    ) ?? node;
  const node = file && at(file);
  if (!node || !ts.isIdentifier(node)) return true;
  const { text: name, parent } = node;
  if (UNKNOWN_NAME.includes(code)) return !(name in globalThis || globals.includes(name));
  if (UNKNOWN_EXPORT.includes(code)) {
    const from = ts.findAncestor(node, ts.isImportDeclaration)?.moduleSpecifier;
    return !from || !(name in Object(builtIn((from as TS.StringLiteral).text)));
  }
  if (!UNKNOWN_MEMBER.includes(code) || !ts.isPropertyAccessExpression(parent)) return true;
  const isBuiltInSymbol = (symbol?: TS.Symbol): symbol is TS.Symbol =>
    !!symbol?.declarations?.some(declaration =>
      /\/(@types\/node|typescript-for-tslab)\//.test(declaration.getSourceFile().fileName)
    );
  // The run-time objects that could have the member: a global, a built-in module or a prototype.
  const owners: unknown[] = [];
  const variable = checker.getSymbolAtLocation(parent.expression);
  if (isBuiltInSymbol(variable)) owners.push(member(globalThis, variable.name));
  const type = checker.getApparentType(checker.getTypeAtLocation(parent.expression)).getSymbol();
  if (isBuiltInSymbol(type)) {
    owners.push(builtIn(type.name.replaceAll('"', '')));
    owners.push(member(member(globalThis, type.name.replace(/^Readonly/, '')), 'prototype'));
    if (/^(IterableIterator|Generator)$/.test(type.name)) owners.push([].values());
  }
  return !owners.some(owner => owner && name in Object(owner));
}
