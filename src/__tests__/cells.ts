import { Tokenizer } from '../formats/csv/tokenizer';

const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/;

function isSameCell(got: string, wanted: string) {
  if (!NUMBER.test(got) || !NUMBER.test(wanted)) return got === wanted;
  const [a, b] = [Number(got), Number(wanted)];
  return Math.abs(a - b) <= 1e-9 * Math.max(Math.abs(a), Math.abs(b));
}

/** Compare CSV with rows of cells. Numbers may differ past nine digits; codes such as 007 are text. */
export function expectCells(csv: string, rows: unknown[][]) {
  const wanted = rows.map(row => row.map(cell => String(cell ?? '')));
  const got = new Tokenizer({ separator: ',', quote: '"', trims: false }, '')
    .push(csv, true)
    .map((line, row) =>
      line.cells.map((cell, column) =>
        isSameCell(cell ?? '', wanted[row]?.[column]) ? wanted[row][column] : (cell ?? '')
      )
    );
  expect(got).toEqual(wanted);
}
