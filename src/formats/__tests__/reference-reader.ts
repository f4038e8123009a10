// Delimited text read the simple way: all at once, in JavaScript, and converted by DuckDB.
import { LiquerError } from '../../base/errors';
import { isCommentLine, splitAligned } from '../csv/aligned/line';
import { findDialect } from '../csv/dialect';
import { usualFields } from '../csv/row-names';
import { isEmpty } from '../csv/title';
import { FAULTS, Tokenizer } from '../csv/tokenizer';
import { typeRows } from '../inference/typing';

function linesOf(text, options) {
  const { dialect, aligned } = findDialect(text, ',', options, 'f', { info() {}, warn() {} });
  if (!aligned) return new Tokenizer(dialect, 'f').push(text, true);
  const rows = text.split(/\r\n?|\n/).flatMap((line, index) => {
    const isComment = dialect.alignment.hasComments && isCommentLine(line);
    if (index === 0 || isComment || !/[^ \t]/.test(line)) return [];
    const cells = splitAligned(line, dialect, aligned.width);
    const fault = cells.length !== aligned.width && FAULTS.misaligned(cells.length, aligned.width);
    return { number: index + 1, cells, fault, isQuotedEmpty: true };
  });
  return [aligned.header, ...rows];
}

export function referenceRead(text, options, log) {
  const { separator, tidy = true } = options;
  const [header, ...lines] = linesOf(text, options);
  const width = header.cells.length;
  const most = usualFields(lines, width);
  const all = lines.filter(line => !isEmpty(line));
  const isLong = ({ cells }) => cells.length > most;
  const bad = all.filter(
    line =>
      line.fault ||
      line.cells.slice(width).some(cell => /[^\0- ]/.test(cell ?? '')) ||
      (options.bad === 'skip' && isLong(line))
  );
  if (bad.length > 0 && options.bad !== 'skip')
    throw new LiquerError(
      `f, line ${bad[0].number}: ${(bad[0].fault || FAULTS.tooWide(bad[0].cells.length, width)).text}`
    );
  const named = bad.slice(0, 10).map(line => `line ${line.number}`);
  if (bad.length > 0)
    log.warn(
      `f: left out ${bad.length} bad row(s): ${named.join(', ')}${bad.length > 10 ? ' and more' : ''}.`
    );
  const rows = all.filter(line => !bad.includes(line));
  const short = rows.filter(({ cells }) => cells.length < width);
  if (short.length > 0)
    log.warn(
      `f: ${short.length} row(s) have fewer fields than the header, first on line ${short[0].number}.`
    );
  const long = rows.filter(isLong);
  if (long.length > 0)
    log.warn(
      `f: ${long.length} row(s) have a separator too many, first on line ${long[0].number}.`
    );
  const stray = rows.find(line => line.hasStrayQuote);
  if (stray)
    log.warn(`f, line ${stray.number}: text follows a closing quote, so the quotes were kept.`);
  const sample = rows.map(line => line.cells);
  return typeRows(
    [sample],
    {
      columns: header.cells.map(name => ({ name })),
      sample,
      separator,
      normalizesText: tidy,
      options
    },
    log
  );
}
