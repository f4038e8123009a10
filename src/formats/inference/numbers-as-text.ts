// Tells a text column of numbers or amounts from one of codes.
import { stepOn } from '../../dataframe/findings';
import {
  CURRENCY,
  LAKHS,
  MAGNITUDE_LETTERS,
  MAGNITUDE_WORDS,
  MULTIPLIERS,
  UNIT,
  WITHOUT_CURRENCY
} from './amounts';
import { fitsAny } from './inference';
import { mayBeNumber, NUMBER_SPELLINGS } from './numbers';
import { shown, type Remark } from './remark';
import { matches } from './spelling';

const REWRITES = WITHOUT_CURRENCY.map(
  ([pattern, by]) => [new RegExp(pattern, 'gu'), by.replaceAll('\\', '$')] as const
);
const HAS_CURRENCY = new RegExp(CURRENCY, 'u');
const HAS_UNIT = new RegExp(UNIT, 'u');
const MAGNITUDE = new RegExp(`^(?:${MAGNITUDE_LETTERS})$`, 'u');
/** Units that no code ends in, so that they count without a space before them. */
const CLEAR_UNIT =
  /^(?:[%‰°]\p{L}?|\p{Sc}.*|[km]g|[kcm]m|m[ls]|lbs?|oz|[kMG]Wh?|[kKMGT](?:i?B|Hz))$/u;
const SHORT_WORD = /^[\p{L}/²³]{1,5}$/u;
/** Leading zeros, telephone numbers and IP addresses are meant to be text. */
const CODE = /^(?:0\d+|\+\d+|\d+(?:\.\d+){3})$/;
const CODE_NAME =
  /phone|post.?code|version|(?:\b|_)(?:id|code|tel|mobile|fax|zip|sku|isbn|fips|ssn)(?:\b|_)|[ _](?:number|no\.?|nr\.?)$/i;

/** Whether a column's name, such as `zip` or `orderId`, says that its numbers are labels. */
export const namesCodes = (column: string): boolean =>
  CODE_NAME.test(column.replace(/(?<=[a-z])(?=[A-Z])/g, ' '));

/**
 * `amount` has a currency or a clear unit, and `counted` has some other word after it. `scaled` has
 * one that `to_number` cannot drop.
 */
interface Value {
  readonly text: string;
  readonly kind: 'number' | 'amount' | 'counted' | 'scaled' | 'other';
  readonly unit?: string;
  /** The text of its number. */
  readonly number?: string;
  /** The currency and the unit that `to_number` drops. */
  readonly dropped?: string;
}

const isNumber = (text: string): boolean => mayBeNumber(text) && fitsAny(NUMBER_SPELLINGS, text);

export function classify(text: string): Value {
  if (isNumber(text)) return { text, kind: 'number', number: text };
  if (text.length > 60 || !/\d/.test(text)) return { text, kind: 'other' };
  const amount = REWRITES.reduce((rest, rule) => rest.replace(...rule), text.trim());
  const [, number = amount, unit = '', bracket = ''] = HAS_UNIT.exec(amount) ?? [];
  if (!isNumber(number + bracket) && !matches(LAKHS, number)) return { text, kind: 'other' };
  // "CAD101" is more likely an id than an amount.
  if (/^(?!USD|EUR|GBP)[A-Za-z]+\d+$/.test(text)) return { text, kind: 'other' };
  const isMoney = amount !== text && HAS_CURRENCY.test(text);
  const word = unit.toLowerCase();
  const isMultiple = isMoney && MULTIPLIERS.some(([, names]) => matches(names, word));
  const currency = isMoney ? HAS_CURRENCY.exec(text)![0] : '';
  const parts = { text, number: number + bracket, dropped: currency + (isMultiple ? '' : unit) };
  if (!unit) return { ...parts, kind: isMoney ? 'amount' : 'number' };
  if (CLEAR_UNIT.test(unit) || isMultiple) return { ...parts, kind: 'amount' };
  if (!isMoney && amount.startsWith(number + unit)) return { ...parts, kind: 'other' };
  if (MAGNITUDE.test(unit) || matches(MAGNITUDE_WORDS, word)) return { text, kind: 'scaled' };
  return { ...parts, kind: SHORT_WORD.test(unit) ? 'counted' : 'other', unit };
}

/** The finding for a text column whose distinct values are mostly numbers or amounts. */
export function numbersAsText(column: string, texts: readonly string[]): Remark | undefined {
  const values = texts.map(classify);
  const ofKind = (kind: Value['kind']): Value[] => values.filter(value => value.kind === kind);
  const [amounts, counted, scaled, others] = [
    ofKind('amount'),
    ofKind('counted'),
    ofKind('scaled'),
    ofKind('other')
  ];
  // Various words after numbers may be streets, or the letters of postcodes.
  const hasUnits =
    new Set(counted.map(({ unit }) => unit)).size === 1 ||
    (others.length === 0 && counted.every(({ unit }) => /^\p{Ll}/u.test(unit!)));
  const [example] = hasUnits ? [...amounts, ...counted] : amounts;
  const odd = hasUnits ? others : [...others, ...counted];
  if (values.length === 0 || odd.length > values.length / 2) return undefined;
  // One "50%" beside one name is too little to go by.
  if (example && odd.length === values.length / 2) return undefined;
  const areCodes =
    texts.some(text => CODE.test(text)) ||
    (namesCodes(column) &&
      texts.every(text => /\d/.test(text)) &&
      !texts.every(text => /^\d+$/.test(text)));
  if (amounts.length === 0 && areCodes) return undefined;

  const remark = (code: string, reason: string, converts = true): Remark => ({
    message: `Column "${column}" is text: ${reason}`,
    finding: { code, column, ...(converts && { steps: [stepOn('to_number', column)] }) }
  });
  if (scaled.length > values.length / 2)
    return remark(
      'numbers-with-units',
      `in values like ${shown(scaled[0].text)}, the ending may change the number, so to_number does not read them.`,
      false
    );
  const [lost] = [...odd, ...scaled];
  if (example)
    return remark(
      'numbers-with-units',
      `values like ${shown(example.text)} have a unit or sign. to_number drops it` +
        (lost ? `, but ${shown(lost.text)} is not a number.` : '.')
    );
  return remark(
    'numbers-as-text',
    lost
      ? `${shown(lost.text)} is not a number. to_number converts what it can.`
      : 'its numbers are stored as text, or spelt in ways that do not agree. to_number converts them.'
  );
}
