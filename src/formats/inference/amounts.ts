// Numbers with a currency or a unit, which a reader leaves as text. `to_number` and the warning that
// offers it share these patterns, so JavaScript (with the flag u) and DuckDB must read them alike.
import { SPACES } from './numbers';

const GAP = `${SPACES}*`;
const DASH = '[-−–—‒﹣－]';
/** Only common codes of ISO 4217, since many others are also words or the start of an id. */
const CODES =
  'USD EUR GBP JPY CNY RMB CHF CAD AUD NZD HKD SGD INR KRW SEK NOK DKK ISK PLN CZK HUF RON BGN ' +
  'RUB UAH TRY ILS AED SAR ZAR NGN KES EGP BRL MXN ARS CLP COP IDR MYR THB PHP VND TWD PKR BDT';

export const CURRENCY = String.raw`(?:(?:US|AU?|CA?|NZ|HK|SG?|NT|MX|R)\$|\p{Sc}|${CODES.replaceAll(' ', '|')}|(?:kr|Rs|Rp|S?Fr)\.?|zł|Kč)`;

/** Patterns and their replacements. In turn, they leave a signed number and perhaps its unit. */
export const WITHOUT_CURRENCY: readonly (readonly [string, string])[] = [
  // The dash of "12,- €" stands for no cents, and is not a minus.
  [
    String.raw`^(${DASH}|[+(])?${GAP}${CURRENCY}${GAP}|[.,]${DASH}+(?:${GAP}${CURRENCY})?$|${GAP}${CURRENCY}([)-]?)$`,
    '\\1\\2'
  ],
  [`^${DASH}${GAP}`, '-']
];

/** Letters and signs. DuckDB takes long to compile `\p{L}`, so these are ranges. */
const UNIT_START = '[A-Za-z%‰°ºµ$¢-¥À-ÖØ-\u1fff\u20a0-\u214f\u3040-\ud7a3]';
/** Groups 1 and 3 are the number, and group 2 is its unit, which may stand inside its brackets. */
export const UNIT = String.raw`^(.*[\d)])${GAP}(${UNIT_START}(?:[^\d()]|\([^\d()]*\))*)(\)?)$`;

/** India groups the digits above the hundreds in twos. */
export const LAKHS = String.raw`-?\d\d?(?:,\d\d)+,\d{3}(?:\.\d+)?`;

/** What each power of ten is called beside a currency, in lower case. */
export const MULTIPLIERS: readonly (readonly [power: number, pattern: string])[] = [
  [3, 'k|thousand'],
  [5, 'lakhs?'],
  [6, 'm|mm|mm?n|mi[ol]\\.?|millions?'],
  [7, 'crores?'],
  [9, 'b|bn|mrd\\.?|billions?'],
  [12, 't|tn|trillions?']
];

/** These scale a number or give its sign, so dropping one would change it. */
export const MAGNITUDE_LETTERS = String.raw`\p{Sc}?[kKMBGT]|[CD]R`;
/** The same for words, in lower case. */
export const MAGNITUDE_WORDS =
  '(?:mm?n|mio|mil\\b|mrd|bn|thousand|million|billion|trillion|lakh|crore).*';
