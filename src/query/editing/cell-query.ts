// Writes a table's changed steps back into the cell that made it.
import { joinSteps, splitSteps } from './edit';
import { parseCell } from './magics';
import { cellSource, shownText, withSteps } from './spelling';

function isSameQuery(text: string, query: string): boolean {
  try {
    return joinSteps(splitSteps(text)) === joinSteps(splitSteps(query));
  } catch {
    return false;
  }
}

/** A cell would run what follows "${" as code. Text with one must be written in the URL form. */
const hasNoExpression = (text: string): boolean => !text.includes('${');

/**
 * A cell's source, with these steps in the place of `query`. Comments and other lines stay.
 * Undefined unless the cell spells out that query exactly once.
 */
export function withCellSteps(
  source: string,
  query: string,
  steps: readonly string[]
): string | undefined {
  const cell = parseCell(source);
  const changed = joinSteps(steps);
  if (cell.kind === 'query') {
    const old = source.slice(cell.body.start);
    if (!hasNoExpression(old) || !isSameQuery(old.trim(), query)) return undefined;
    const text = withSteps(old.trim(), steps);
    const body = hasNoExpression(text) ? text : cellSource(changed).replace(/^.*\n/, '');
    return source.slice(0, cell.body.start) + body;
  }
  if (cell.kind !== 'code') return undefined;
  const found = cell.magics.filter(({ isValue, query: { start, end } }) => {
    const old = source.slice(start, end);
    return !isValue && hasNoExpression(old) && isSameQuery(old, query);
  });
  if (found.length !== 1) return undefined;
  const { start, end } = found[0].query;
  const plain = shownText(changed);
  const isOneLine = hasNoExpression(plain) && !/\n|\s\/\//.test(plain);
  return source.slice(0, start) + (isOneLine ? plain : changed) + source.slice(end);
}
