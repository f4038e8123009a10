// Each cell gets a new program and checker, at a cost for every file and for every interface that is
// spread over several. So the types of JavaScript are read as one file, and most of Node's as another.
import fs from 'node:fs';
import path from 'node:path';

export const LANGUAGE_LIBRARY = 'lib.esnext.d.ts';

const REFERENCE = /^\/\/\/ <reference (lib|path)="([^"]+)" *\/>/gm;
const NO_DEFAULT = /^\/\/\/ <reference no-default-lib.*/gm;

/** A file's text after that of the files it refers to. A module cannot be joined, and stays a reference. */
function inlineReferences(file: string, kind: 'lib' | 'path', seen = new Set<string>()): string {
  if (seen.has(file)) return '';
  const text = fs.readFileSync(file, 'utf8');
  if (seen.add(file).size > 1 && /^(import|export)\b/m.test(text))
    return `/// <reference path="${file.replaceAll('\\', '/')}" />\n`;
  const expand = (_: string, found: string, name: string): string =>
    found === kind
      ? inlineReferences(
          path.join(path.dirname(file), kind === 'lib' ? `lib.${name}.d.ts` : name),
          kind,
          seen
        )
      : '';
  return text.replace(NO_DEFAULT, '').replace(REFERENCE, expand);
}

/**
 * The joined text to read in place of one of those declaration files, or undefined for any other.
 * @param language The folder of TypeScript's own declarations.
 * @param node The folder of `@types/node`.
 */
export function libraryText(file: string, language: string, node: string): string | undefined {
  const [folder, name] = [path.normalize(path.dirname(file)), path.basename(file)];
  if (folder === language && /^lib\.(es|decorators)/.test(name))
    return name === LANGUAGE_LIBRARY ? inlineReferences(file, 'lib') : '';
  if (!folder.startsWith(node) || name !== 'index.d.ts') return undefined;
  const text = inlineReferences(file, 'path');
  // References count only at a file's top.
  return [...(text.match(REFERENCE) ?? []), text.replace(REFERENCE, '')].join('\n');
}
