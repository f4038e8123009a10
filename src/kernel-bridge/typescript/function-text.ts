// What we add to a cell's code is marked, so that a function's text can be given without it.
// Workers, Arquero and Puppeteer all run or parse that text elsewhere.

/** The object that holds earlier cells' variables. */
export const VARIABLES_OBJECT = '__variables';
/** The object that holds the cell's own imports, as live bindings. */
export const IMPORTS_OBJECT = '__imports';

/** Marks code that we insert, so that `toString` can leave it out. */
export const added = (code: string): string => `/*<lq*/${code}/*lq>*/`;
/**
 * Marks an inserted closing bracket. The mark comes first, since a function's text ends with its
 * last token, and would not include a comment after it.
 */
export const addedClose = (bracket: ')' | '}'): string => `/*lq*/${bracket}`;
/** `import` and `import.meta` become members of this. */
export const IMPORT_KEYWORD = `__cell.import`;

const HOLDER = `(?:${VARIABLES_OBJECT}|${IMPORTS_OBJECT})\\.`;
const ADDITIONS = new RegExp(
  String.raw`/\*<lq\*/.*?/\*lq>\*/|/\*lq\*/[)}]|\(0, ${HOLDER}([^)]+)\)|${HOLDER}|__cell\.(?=import)`,
  'g'
);

let isHiding = false;

/** Make `toString` leave our additions out. */
export function hideAdditions(): void {
  if (isHiding) return;
  isHiding = true;
  Function.prototype.toString = new Proxy(Function.prototype.toString, {
    apply: (toString, fn) => toString.call(fn).replace(ADDITIONS, '$1')
  });
}
