// Delimited text read the simple way: all at once, in JavaScript, and converted by DuckDB.
import { LiquerError } from '../../base/errors';
import { isEmpty } from '../csv/header';
import { FAULTS, Tokenizer } from '../csv/tokenizer';
import { typeRows } from '../inference/typing';

export function referenceRead(text, options, log) {
  const { separator, tidy = true } = options;
  const [header, ...lines] = new Tokenizer({ separator, quote: '"', trims: tidy }, 'f').push(
    text,
    true
  );
  const width = header.cells.length;
  const rows = lines.filter(line => !isEmpty(line));
  const wide = rows.find(({ cells }) => cells.slice(width).some(cell => cell !== null));
  if (wide)
    throw new LiquerError(`f, line ${wide.number}: ${FAULTS.tooWide(wide.cells.length, width)}`);
  const short = rows.filter(({ cells }) => cells.length < width);
  if (short.length > 0)
    log.warn(
      `f: ${short.length} row(s) have fewer fields than the header, first on line ${short[0].number}. The rest are missing values.`
    );
  const stray = rows.find(line => line.hasStrayQuote);
  if (stray)
    log.warn(`f, line ${stray.number}: text follows a closing quote, so the quotes were kept.`);
  const sample = rows.map(line => line.cells);
  return typeRows(
    [sample],
    { columns: header.cells.map(name => ({ name })), sample, separator, composes: tidy, options },
    log
  );
}
