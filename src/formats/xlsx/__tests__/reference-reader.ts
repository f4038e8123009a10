// A workbook's first sheet read the simple way: parsed by SheetJS, and converted by DuckDB.
import { read, SSF } from '@e965/xlsx';
import { findLayout, finishTable } from '../../csv/header';
import { isEmpty } from '../../csv/title';
import { CellKinds } from '../../inference/cells';
import { ALL_SPELLINGS } from '../../inference/inference';
import { typeRows } from '../../inference/typing';

const ERRORS = { 7: '#DIV/0!', 15: '#VALUE!', 42: '#N/A' };

/** Days as whole seconds and the text of a fraction, rounded as docs/files.md says. */
function secondsOf(days) {
  const exact = (days - Math.floor(days)) * 864e8;
  const near = (unit, distance) => Math.abs(exact - unit * Math.round(exact / unit)) < distance;
  const unit = near(1e6, 500) ? 1e6 : near(1e3, 10) ? 1e3 : 1;
  const micros = unit * Math.round(exact / unit);
  const fraction = `.${String(micros % 1e6).padStart(6, '0')}`.replace(/(\.000)?000$/, '');
  return [86400 * Math.floor(days) + Math.floor(micros / 1e6), fraction];
}

function textOf(cell, kinds, is1904, trims) {
  if (cell?.v === undefined) return null;
  const { t: type, v: value, z: format = '' } = cell;
  if (type === 'e') return kinds.text(ERRORS[value]);
  if (type === 's') return kinds.text((trims ? value.replace(/^ +| +$/g, '') : value) || null);
  if (type === 'b') return kinds.text(value);
  if (/^00+$/.test(format) && Number.isSafeInteger(value) && value >= 0)
    return kinds.text(String(value).padStart(format.length, '0'));
  if (!SSF.is_date(format)) return kinds.text(value);
  const [seconds, fraction] = secondsOf(format.includes('[h]') ? Math.abs(value) : value);
  if (format.includes('[h]'))
    return kinds.text((value < 0 ? '-' : '') + SSF.format('[h]:mm:ss', seconds / 86400) + fraction);
  const date = new Date(1000 * (seconds - 86400 * (is1904 ? 24107 : value < 60 ? 25568 : 25569)));
  if (!(date.getUTCFullYear() <= 9999)) return kinds.text(value);
  const [day, time] = date.toISOString().replace('.000Z', fraction).split('T');
  if (value >= 0 && value < 1 && !/[dy]/.test(format)) return kinds.saw('TIME', time);
  return time === '00:00:00' ? kinds.saw('DATE', day) : kinds.saw('TIMESTAMP', `${day} ${time}`);
}

export async function referenceRead(bytes, options, log) {
  const book = read(bytes, { dense: true, cellNF: true, cellText: false });
  const sheet = book.Sheets[book.SheetNames[0]];
  const rows = Array.from(sheet['!data'] ?? [], row => row ?? []);
  const width = Math.max(...rows.map(row => row.findLastIndex(cell => cell?.v !== undefined) + 1));
  const { tidy = true } = options;
  const freshKinds = () => Array.from({ length: width }, () => new CellKinds());
  const linesOf = (from, kinds) =>
    rows.slice(from).map((row, index) => ({
      number: from + index + 1,
      cells: kinds.map((seen, at) => textOf(row[at], seen, book.Workbook.WBProps.date1904, tidy))
    }));
  const layout = findLayout(linesOf(0, freshKinds()).slice(0, 200), options, 'f', log);
  const kinds = freshKinds();
  const lines = linesOf(layout.start, kinds).filter(line => !isEmpty(line));
  for (const { s: first, e: last } of sheet['!merges'] ?? []) {
    const value = lines.find(line => line.number === first.r + 1)?.cells[first.c] ?? null;
    for (const { number, cells } of lines)
      if (number > first.r + 1 && number <= last.r + 1) cells[first.c] ??= value;
  }
  const data = lines.map(line => line.cells);
  const columns = kinds.map((seen, at) => {
    const hasTrailingZero = data.some(row => /^\d+\.\d+0$/.test(row[at] ?? ''));
    return seen.hint(layout.names[at], hasTrailingZero ? [] : ALL_SPELLINGS);
  });
  const frame = await typeRows(
    [data],
    { columns, sample: data, options, normalizesText: tidy },
    log
  );
  return finishTable(frame, layout);
}
