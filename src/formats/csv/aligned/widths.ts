// The option `widths`: splits a file's first lines at fixed places. assembly/aligned.ts reads the
// rows, and must follow the same rules.
import { LiquerError } from '../../../base/errors';
import type { ReadOptions } from '../../../dataframe/read-options';
import type { Dialect, Line } from '../tokenizer';

export function fixedDialect({ widths = [], tidy = true, separator }: ReadOptions): Dialect {
  if (widths.length === 0 || !widths.every(width => Number.isInteger(width) && width > 0))
    throw new LiquerError('The option widths must be whole numbers above 0');
  if (separator !== undefined)
    throw new LiquerError('Give the option widths or separator, but not both').withFinding({
      code: 'widths-and-separator'
    });
  let end = 0;
  const extents = widths.map(width => [end, (end += width)] as const);
  const alignment = { extents, hasComments: false, isStated: true };
  return { separator: ' ', quote: '', trims: tidy, alignment };
}

/** The lines of a text, and the number of the one after them. Places count code points. */
export function fixedLines(
  text: string,
  { alignment, trims }: Dialect
): { lines: Line[]; nextLine: number } {
  const texts = text.replace(/^\ufeff/, '').split(/\r\n?|\n/);
  if (texts.at(-1) === '') texts.pop();
  const lines = texts.map((line, index) => {
    const points = /[\ud800-\udbff]/.test(line) ? [...line] : undefined;
    const cells = alignment!.extents!.map(([from, to]) => {
      const cell = points?.slice(from, to).join('') ?? line.slice(from, to);
      const bare = cell.replace(/^[ \t]+|(?<![ \t])[ \t]+$/g, '');
      return bare === '' ? null : trims ? bare : cell;
    });
    return { number: index + 1, cells };
  });
  return { lines, nextLine: texts.length + 1 };
}

/** Whether a line only underlines the header, as in `--- ------`. */
export const isRule = ({ cells }: Line): boolean =>
  cells.every(cell => /^[-=+_ ]+$/.test(cell ?? '')) && cells.some(cell => /[-=_]{2}/.test(cell!));
