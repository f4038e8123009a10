// Text that is mostly amounts or dates. The readers' rules say whether it is; these add whether the
// conversion is safe to offer.
import { stepOn } from '../dataframe/findings';
import { readingsOf } from '../formats/inference/date-formats';
import { datesAsText } from '../formats/inference/dates-as-text';
import { fitsAny } from '../formats/inference/inference';
import { NUMBER_SPELLINGS } from '../formats/inference/numbers';
import { classify, namesCodes, numbersAsText } from '../formats/inference/numbers-as-text';
import { rowsOf, type Counted, type Problem } from './problem';

/** Words that a conversion makes missing at no loss. */
const NO_VALUE = /^\s*(?:unknown|unk|tb[acd]|not (?:available|applicable|known|reported))\s*$/i;

const shapeOf = (text: string): string => text.replace(/\d/g, '9');
const textsOf = (values: readonly Counted[]): string[] => values.map(({ text }) => text);

/** Whether a conversion that makes this many of the rows missing may be offered. It warns of them. */
const isSmallLoss = (lost: number, rows: number): boolean => lost <= Math.max(2, rows / 10);

export function conversionProblem(
  column: string,
  values: readonly Counted[],
  allRows: number
): Problem | undefined {
  if (values.filter(({ text }) => /\d/.test(text)).length * 2 < values.length) return undefined;
  const blanks = values.filter(({ text }) => NO_VALUE.test(text));
  const rest = values.filter(value => !blanks.includes(value));
  const rows = allRows - rowsOf(blanks);
  if (rest.length === 0) return undefined;
  return dateProblem(column, rest, rows) ?? numberProblem(column, rest, rows);
}

/** Whether it is a season or a school year, such as 2010-11. */
const isYearRange = (text: string): boolean =>
  /^\d{4}[-/]\d\d$/.test(text) && (Number(text.slice(0, 4)) + 1) % 100 === Number(text.slice(5));

function dateProblem(column: string, values: Counted[], allRows: number): Problem | undefined {
  const texts = textsOf(values);
  const steps = datesAsText(column, texts)?.finding.steps;
  if (!steps || texts.every(isYearRange)) return undefined;
  const readings = readingsOf(texts, {}).sort((a, b) => a.odd.length - b.odd.length);
  const [best] = readings;
  if (namesCodes(column) && best.formats.every(one => one.isWeak)) return undefined;
  const odd = new Set(best.odd);
  const dates = values.filter(({ text }) => !odd.has(text));
  const rows = rowsOf(dates);
  if (rows <= allRows / 2) return undefined;
  // If some are day first and some month first, those that fit both ways would be misread.
  const mixesOrders = readings.some(other => {
    const unread = new Set(other.odd);
    return best.odd.some(text => !unread.has(text));
  });
  const isSafe = !mixesOrders && isSmallLoss(allRows - rows, allRows);
  const needsFormat = readings.some(({ format }) => format !== best.format);
  return {
    code: 'date',
    column,
    rows,
    example: dates[0].text,
    steps: !isSafe ? [] : needsFormat ? steps : [stepOn('to_date', column)]
  };
}

const [WITH_POINT, WITH_COMMA] = ['.', ','].map(mark =>
  NUMBER_SPELLINGS.filter(({ decimal = mark }) => decimal === mark)
);

/** Whether plain numbers are labels: by their column's name, or since all have one long shape. */
function areCodes(column: string, texts: readonly string[]): boolean {
  const shapes = new Set(texts.map(shapeOf));
  return (
    namesCodes(column) ||
    /(?:\b|_)date(?:\b|_)/i.test(column) ||
    (shapes.size === 1 && /^[9 ]{4,}$|^9+(?:\.999){2,}$/.test([...shapes][0]))
  );
}

function numberProblem(column: string, values: Counted[], allRows: number): Problem | undefined {
  // Values that differ only in their digits are of one kind, so one of each is enough.
  const shapes = new Map<string, Counted>();
  for (const { text, rows } of values) {
    const shape = text.replace(/(?<=\d)\d|[1-9]/g, '9');
    const known = shapes.get(shape);
    shapes.set(shape, { text: known?.text ?? text, rows: rows + (known?.rows ?? 0) });
  }
  const kinds = [...shapes.values()].map(({ text, rows }) => ({ ...classify(text), rows }));
  const numbers = kinds.filter(({ kind }) => kind !== 'other' && kind !== 'scaled');
  if (rowsOf(numbers) <= allRows / 2) return undefined;
  const texts = textsOf(values);
  if (!numbersAsText(column, texts)?.finding.steps) return undefined;
  const amounts = numbers.filter(({ kind }) => kind !== 'number');
  const hasUnits = rowsOf(amounts) > 0;
  if (!numbers.some(({ kind }) => kind === 'amount') && areCodes(column, textsOf(numbers)))
    return undefined;

  // to_number takes the decimal mark that more values need, and loses those that need the other.
  const [points, commas] = [
    [WITH_POINT, WITH_COMMA],
    [WITH_COMMA, WITH_POINT]
  ].map(([own, other]) =>
    rowsOf(numbers.filter(({ number }) => fitsAny(own, number!) && !fitsAny(other, number!)))
  );
  const rows = rowsOf(numbers);
  const isLossSmall = isSmallLoss(allRows - rows, allRows);
  // Plain numbers among values such as "A12" or "20-29" are labels too.
  const labels = kinds.filter(({ kind, text }) => kind === 'other' && /\d/.test(text));
  // A few like "030C" are enough, as among lots or house numbers. to_number would drop the letter.
  const lettered = labels.filter(({ text }) => /^\d+ ?\p{L}+$/u.test(text));
  if (!hasUnits && (rowsOf(labels) > allRows / 20 || rowsOf(lettered) > 2)) return undefined;

  // to_number drops any word after a number, even one that the readers take for no unit.
  const units = new Set(kinds.flatMap(({ dropped }) => (dropped ? singular(dropped) : [])));
  const isUnitRare = rowsOf(amounts) < rows / 2 && /\p{Ll}/u.test([...units].join());
  // 0.5 beside 50% may be either.
  const mixesShares =
    units.has('%') && numbers.some(({ kind, text }) => kind === 'number' && Number(text) !== 0);
  const isMarkOpen = points + commas === 0 && numbers.some(({ number }) => /\d\.\d/.test(number!));
  const step = stepOn('to_number', column);
  const isSafe =
    isLossSmall &&
    lettered.length === 0 &&
    units.size <= 1 &&
    !isUnitRare &&
    !mixesShares &&
    !(points > 0 && commas > 0);
  return {
    code: 'number',
    column,
    rows,
    example: (amounts[0] ?? numbers[0]).text,
    steps: !isSafe ? [] : isMarkOpen ? [`${step} point`, `${step} comma`] : [step]
  };
}

/** Short units keep their case and their s, as mW and ms must. */
const singular = (unit: string): string =>
  /[a-z]{3}/i.test(unit) ? unit.toLowerCase().replace(/s?\.?$/, '') : unit;
