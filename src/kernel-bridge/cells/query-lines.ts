// Makes one query of a magic's lines, and of the values in them.
import { LiquerError } from '../../base/errors';
import type { Engine } from '../../engine/engine';
import { joinSteps } from '../../query/editing/edit';
import { endsInFilename, isPlainLine, urlLinesOf } from '../../query/editing/lines';
import type { IsCommand, IsUrlLine } from '../../query/editing/lines';
import { fillHoles, fillUrlHoles, HOLE, type HoleValue } from '../../query/holes';
import { MAX_STEPS } from '../../query/steps';

/** A line of a query: text and the values of `${…}`, alternately. */
export type QueryLine = unknown[];

export function commandsOf({ registry }: Engine): IsCommand {
  return name => registry.all().some(command => command.name === name);
}

/** Join lines in the URL form. A slash at a line's edge is optional. */
export function joinLines(lines: readonly string[]): string {
  const trimmed = lines.map((line, index) =>
    (index > 0 ? line.replace(/^\//, '') : line).replace(/(?<!~)((?:~~)*)\/$/, '$1')
  );
  const steps = trimmed.filter(Boolean);
  if (steps.length > MAX_STEPS)
    throw new LiquerError(`A query may have at most ${MAX_STEPS} steps`);
  return lines.length === 1 ? lines[0] : joinSteps(steps);
}

/**
 * Whether any line is in the plain form. After the first line, `my report.csv` counts as the
 * filename that ends a query in the URL form, unless `my` is a command.
 */
function hasPlainLine(lines: readonly string[], isCommand: IsCommand): boolean {
  const isFilename = (line: string): boolean =>
    /^\w+ [^|'"=]*\.[a-z]\w*$/i.test(line) && !isCommand(line.split(' ', 1)[0]);
  return lines
    .map(line => line.trim())
    .filter(Boolean)
    .some((line, index) => isPlainLine(line) && (index === 0 || !isFilename(line)));
}

/** The query's text. If that is in the plain form, `isUrlLine` picks out the lines that are not. */
export function queryOfLines(
  lines: readonly QueryLine[],
  valueOf: (value: unknown) => HoleValue,
  isCommand: IsCommand
): { text: string; isUrlLine?: IsUrlLine } {
  const texts = lines.map(line => line.filter((_, index) => index % 2 === 0) as string[]);
  const values = lines.map(line => line.filter((_, index) => index % 2 === 1).map(valueOf));
  const withHoles = texts.map(pieces => pieces.join(HOLE));
  if (!hasPlainLine(withHoles, isCommand)) {
    const filled = texts.map((pieces, index) => fillUrlHoles(pieces, values[index]));
    return { text: joinLines(filled.map(line => line.trim())) };
  }
  const pieces = [''];
  texts.forEach(([first, ...others], index) => {
    pieces[pieces.length - 1] += (index > 0 ? '\n' : '') + first;
    others.forEach(piece => pieces.push(piece));
  });
  // Decided before the values go in, so that no value can turn a filename into an action.
  const whole = withHoles.join('\n');
  const hasFilename = endsInFilename(whole, isCommand);
  const text = fillHoles(pieces, values.flat(), urlLinesOf(whole, hasFilename));
  return { text, isUrlLine: urlLinesOf(text, hasFilename) };
}
