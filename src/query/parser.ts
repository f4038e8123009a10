// query/ reads and writes queries, in the browser and in Node. A query has two spellings: the plain
// form, `from a.csv | head 5`, and the URL form, `from-a.csv/head-5`. plain-parser.ts and
// url-parser.ts turn them into the one tree of tree.ts, which steps.ts flattens for the engine.
// holes.ts and template.ts handle `${…}` and `$query$`; editing/ serves editors and tables'
// controls.
import { PlainParser } from './plain-parser';
import { isPlain } from './plain-scanner';
import { Query } from './tree';
import { UrlParser } from './url-parser';

const MAX_QUERY_LENGTH = 100_000;

/**
 * Parse a query in the plain form or the URL form. A `QuerySyntaxError` says what was expected, and
 * where.
 *
 * @example
 * lq.parse('from a.csv | head 5').encode(); // from-a.csv/head-5
 */
export function parse(text: string): Query {
  if (isPlain(text)) return parsePlain(text);
  const parser = checkLength(text);
  const control = text.search(/[\0-\x1f\x7f]/);
  if (control >= 0) parser.fail('a percent escape for a line break or control character', control);
  return parser.query({ start: 0, end: text.length }, 0);
}

/** @internal Parse the plain form. `isUrlLine` picks out lines in the URL form, where the two may be mixed. */
export function parsePlain(text: string, isUrlLine?: (line: string) => boolean): Query {
  checkLength(text);
  return new Query(new PlainParser(text).segments({ start: 0, end: text.length }, 0, isUrlLine));
}

/** @internal A query as people are shown it. Text that does not parse stays as it is. */
export function formatted(text: string, options?: { lines?: boolean }): string {
  try {
    return parse(text).format(options);
  } catch {
    return text;
  }
}

/** Refuses a text that is too long. Returns a parser of the URL form for it. */
function checkLength(text: string): UrlParser {
  const parser = new UrlParser(text);
  if (text.length > MAX_QUERY_LENGTH)
    parser.fail(`a query of at most ${MAX_QUERY_LENGTH} characters`, MAX_QUERY_LENGTH);
  return parser;
}
