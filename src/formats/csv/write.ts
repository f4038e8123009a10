import type { DataFrame } from '../../dataframe/dataframe';
import { isNumeric, isHeldAsText } from '../../plan/column';
import { anyOf, asText, binary, call, choose, literal } from '../../plan/expression';
import { writeLines } from '../text/lines';

/**
 * Write CSV or TSV. A value with a space at either end is quoted too, since readers trim bare ones.
 */
export function writeCsv(frame: DataFrame, separator: string): AsyncGenerator<string | Uint8Array> {
  const marks = ['"', '\r', '\n', separator];
  const special = new RegExp(`[${marks.join('')}]|^ | $|^$`);
  const header = frame.columns.map(({ name }) =>
    special.test(name) ? `"${name.replaceAll('"', '""')}"` : name
  );
  const cells = frame.fields.map(({ column, value }) => {
    const text = asText(value, column);
    const quoted = call(
      'concat',
      literal('"'),
      call('replace', text, literal('"'), literal('""')),
      literal('"')
    );
    // These tests together are several times as fast as one regular expression.
    const needsQuotes = anyOf([
      ...marks.map(mark => call('contains', text, literal(mark))),
      call('starts_with', text, literal(' ')),
      call('ends_with', text, literal(' ')),
      binary(text, '=', literal(''))
    ]);
    const cell =
      isHeldAsText(column) || column.type === 'other' ? choose(needsQuotes, quoted, text) : text;
    // An empty line would be skipped, and the row lost.
    if (frame.columns.length === 1) return call('coalesce', cell, literal('""'));
    // DuckDB's writer spells a number the same way, without first copying it into a text.
    return isNumeric(column) ? value : cell;
  });
  return writeLines(frame, cells, separator, `${header.join(separator)}\n`);
}
