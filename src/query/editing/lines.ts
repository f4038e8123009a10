// Text of several lines, where each may be in either form: a `%%lq` cell, or the explorer's editor.
import { HOLE } from '../holes';
import { parse, parsePlain } from '../parser';
import { isPlain } from '../plain-scanner';
import type { Query } from '../tree';

export type IsCommand = (name: string) => boolean;
export type IsUrlLine = (line: string) => boolean;

/** A line in the URL form: it starts with "-", "/", a hole or `name-`, or is `KEY/-/…`. */
const URL_LINE = new RegExp(String.raw`^([-/]|\w*${HOLE}|[a-z_]\w*[-/]|[^\s'"(|/]*/(\S*/)?-)`);
const FILENAME = new RegExp(String.raw`^[^\s/|~%]*\.[a-z${HOLE}][\w${HOLE}]*$`, 'i');

/** Whether a line, without its outer spaces, can only be in the plain form. A bare name is in both. */
export const isPlainLine = (line: string): boolean => isPlain(line) || /^(\||".*"$)/.test(line);

const withoutComment = (line: string): string => line.split(/(?:^|\s)#/, 1)[0].trim();

function lastLine(text: string): string {
  return text.split('\n').map(withoutComment).findLast(Boolean) ?? '';
}

/** Whether the last of several lines is a filename, though the URL form would read `my-report.csv` as an action. */
export function endsInFilename(text: string, isCommand: IsCommand = () => false): boolean {
  const lines = text.split('\n').map(withoutComment).filter(Boolean);
  const last = lines.at(-1) ?? '';
  return (
    lines.some(isPlainLine) && FILENAME.test(last) && !isCommand(/^\w*(?=-)/.exec(last)?.[0] ?? '')
  );
}

/** Picks out the lines of a text that are in the URL form. */
export function urlLinesOf(text: string, hasFilename = endsInFilename(text)): IsUrlLine {
  const filename = hasFilename ? lastLine(text) : undefined;
  return line => line !== filename && URL_LINE.test(line);
}

/**
 * The test for which of a text's lines are in the URL form. Undefined if the whole text is one
 * query in that form.
 */
export function urlLineTestOf(text: string, isCommand?: IsCommand): IsUrlLine | undefined {
  const hasLines = text.includes('\n') || /^(\s|#|\w*$)/.test(text) || isPlainLine(text);
  return hasLines ? urlLinesOf(text, endsInFilename(text, isCommand)) : undefined;
}

/** Parse what an editor holds. */
export function parseTyped(text: string, isCommand?: IsCommand): Query {
  const isUrlLine = urlLineTestOf(text, isCommand);
  return isUrlLine ? parsePlain(text, isUrlLine) : parse(text);
}
