// The work of the command `to_number`, which is more lenient than a reader.
import { formatWord } from '../../query/plain-words';
import { SILENT, type Log } from '../../runtime/log';
import { columnOf, isNumeric } from '../../plan/column';
import type { DataFrame, Field } from '../../dataframe/dataframe';
import {
  aggregate,
  allOf,
  anyOf,
  asText,
  at,
  binary,
  call,
  cast,
  choose,
  isMissing,
  literal,
  not,
  type Expression
} from '../../plan/expression';
import { parsed } from '../../plan/parsed';
import { isRemote } from '../../plan/properties';
import {
  CURRENCY,
  LAKHS,
  MAGNITUDE_LETTERS,
  MAGNITUDE_WORDS,
  MULTIPLIERS,
  UNIT,
  WITHOUT_CURRENCY
} from './amounts';
import { NUMBER_SPELLINGS, replacing, SPACES, withPlainSign } from './numbers';
import { Stages } from '../../dataframe/formula/stages';
import { groupAll } from '../../dataframe/verbs/group';
import { distinctTexts } from '../../dataframe/profile/distinct-texts';

const matching = (text: Expression, pattern: string): Expression =>
  call('regexp_full_match', text, literal(pattern));

const isEmpty = (text: Expression): Expression => binary(text, '=', literal(''));

const plainPattern = (marks: string): string => String.raw`-?\d+(?:[${marks}]\d+)?`;

/** It uses `text` once, since inside a CASE, DuckDB computes a value anew at each use. */
function numberIn(text: Expression, decimal: '.' | ','): Expression {
  const patterns = [
    ...NUMBER_SPELLINGS.filter(
      spelling => spelling.column.type === 'float' && spelling.decimal === decimal
    ).map(spelling => spelling.pattern),
    // Leading zeros, which a reader would keep as a code.
    plainPattern(decimal),
    ...(decimal === '.' ? [LAKHS] : [])
  ];
  const number = call('regexp_extract', text, literal(`^(?:${patterns.join('|')})$`));
  const ungrouped = replacing(number, `${SPACES}|['’${decimal === '.' ? ',' : '.'}]`, '');
  const plain = withPlainSign(call('replace', ungrouped, literal(','), literal('.')));
  return cast(plain, 'DOUBLE', true);
}

/** `numberIn` for a text that can only be mere digits and a decimal mark. */
function plainIn(text: Expression, decimal: '.' | ','): Expression {
  const number = call('regexp_extract', text, literal(`^${plainPattern(decimal)}$`));
  return cast(call('replace', number, literal(','), literal('.')), 'DOUBLE', true);
}

/** Reads mere digits and a decimal mark directly, so that only other texts pay for `otherwise`. */
function plainNumberOr(text: Expression, decimal: '.' | ',', otherwise: Expression): Expression {
  const plain = decimal === '.' ? text : call('replace', text, literal(','), literal('.'));
  return choose(matching(text, plainPattern(decimal)), cast(plain, 'DOUBLE', true), otherwise);
}

interface AmountParts {
  /** The text of its number. */
  readonly bare: Expression;
  /** Its currency, or else its unit. */
  readonly unit: Expression;
  /** Whether it ends in a word such as "million". */
  readonly hasMagnitude: Expression;
  /** Whether it has no such word, or one whose meaning is clear. */
  readonly isReadable: Expression;
  /** That meaning, as in `e6`. */
  readonly power: Expression;
}

function partsOf(text: Expression): AmountParts {
  const amount = WITHOUT_CURRENCY.reduce((rest, rule) => replacing(rest, ...rule), text);
  const suffix = call('regexp_extract', amount, literal(UNIT), literal('2', 'INTEGER'));
  const currency = call('regexp_extract', text, literal(CURRENCY), literal('0', 'INTEGER'));
  // Only beside a currency is it clear that "m" is not metres, and "K" not kelvins.
  const multiplier = (names: string): string => `(?i:${names})`;
  const isScaled = allOf([
    not(isEmpty(currency)),
    matching(suffix, multiplier(MULTIPLIERS.map(([, names]) => names).join('|')))
  ]);
  const power = MULTIPLIERS.reduce(
    (rest, [power, names]) => replacing(rest, `^${multiplier(names)}$`, `e${power}`),
    suffix
  );
  const isMagnitude = matching(suffix, `${MAGNITUDE_LETTERS}|(?i:${MAGNITUDE_WORDS})`);
  return {
    bare: replacing(amount, UNIT, '\\1\\3'),
    unit: choose(isEmpty(currency), suffix, currency),
    power: choose(isScaled, power, literal('')),
    isReadable: anyOf([not(isMagnitude), isScaled]),
    hasMagnitude: anyOf([isMagnitude, isScaled])
  };
}

/** What one column's values show as a whole. It is empty if there are none. */
type Survey = Record<string, unknown>;

/** Surveys all columns in one scan. Each distinct text is read once, and each part of it once. */
async function survey(frame: DataFrame, values: readonly Expression[]): Promise<Survey[]> {
  if (values.length === 0) return [];
  const texts = distinctTexts(frame, values);
  const [text, rows] = [at(0), at(1)];
  const stages = new Stages(texts, SILENT);
  const once = (part: Expression): Expression => stages.reusable(part, 1);
  // A plain number has no parts to look for, and a pattern costs nothing on a missing value.
  const parts = partsOf(once(choose(matching(text, plainPattern('.,')), literal(null), text)));
  const [bare, unit, hasMagnitude, isReadable] = [
    call('coalesce', parts.bare, text),
    parts.unit,
    parts.hasMagnitude,
    parts.isReadable
  ].map(once);
  const [point, comma] = (['.', ','] as const).map(decimal =>
    once(plainNumberOr(bare, decimal, numberIn(bare, decimal)))
  );
  const rowsWithOnly = (ours: Expression, other: Expression): Expression =>
    aggregate('sum', [rows], allOf([not(isMissing(ours)), isMissing(other)]));
  const hasUnit = allOf([
    isReadable,
    not(isMissing(call('coalesce', point, comma))),
    not(isEmpty(unit))
  ]);
  const spelt = (number: Expression, decimal: string): Expression =>
    aggregate('count', [number], not(matching(bare, plainPattern(decimal))));
  const wanted = {
    withParts: aggregate('count', [text], binary(bare, '<>', text)),
    'spelt.': spelt(point, '.'),
    'spelt,': spelt(comma, ','),
    // The values that only one decimal mark can read. The mark with more of them wins.
    points: rowsWithOnly(point, comma),
    commas: rowsWithOnly(comma, point),
    doubtful: aggregate('min', [text], binary(point, '<>', comma)),
    magnitudes: aggregate('count', [text], hasMagnitude),
    firstUnit: aggregate('min', [unit], hasUnit),
    lastUnit: aggregate('max', [unit], hasUnit)
  };
  const figures = Object.entries(wanted).map(([name, value]) => ({
    column: columnOf(name, ''),
    value
  }));
  const surveys: Survey[] = values.map(() => ({}));
  for (const [position, ...found] of await groupAll(stages.frame, [texts.fields[2]], figures).run())
    figures.forEach(({ column }, index) => (surveys[Number(position)][column.name] = found[index]));
  return surveys;
}

const trimmedText = ({ column, value }: Field): Expression => call('trim', asText(value, column));

/** Numbers in any spelling that the reader knows, without currency signs and units. The rest is missing. */
export async function toNumbers(
  frame: DataFrame,
  fields: readonly Field[],
  stated: '.' | ',' | undefined,
  log: Log
): Promise<Field[]> {
  const texts = fields.filter(({ column }) => !isNumeric(column));
  const surveys = await survey(frame, texts.map(trimmedText));
  return fields.map(field =>
    isNumeric(field.column)
      ? { ...field, column: { ...field.column, perSecond: undefined } }
      : toNumber(field, surveys.shift()!, stated, isRemote(frame.plan), log)
  );
}

function toNumber(
  field: Field,
  found: Survey,
  stated: '.' | ',' | undefined,
  mayChange: boolean,
  log: Log
): Field {
  const { column } = field;
  const text = trimmedText(field);
  const { points, commas, doubtful = null, magnitudes, firstUnit, lastUnit } = found;
  const decimal = stated ?? (Number(commas) > Number(points) ? ',' : '.');
  if (!stated && doubtful !== null && Number(points) > 0 === Number(commas) > 0) {
    log.warn(
      `In "${column.name}", "${String(doubtful)}" was read with a decimal ${decimal === '.' ? 'point' : 'comma'}. "point" or "comma" after the name says which is right.`,
      {
        code: 'guessed-decimal-mark',
        column: column.name,
        steps: ['point', 'comma'].map(mark => `to_number ${formatWord(column.name)} ${mark}`)
      }
    );
  }
  if (firstUnit !== lastUnit)
    log.warn(
      `"${column.name}" mixes units, such as ${String(firstUnit)} and ${String(lastUnit)}. They were dropped, not converted.`,
      { code: 'mixed-units', column: column.name }
    );
  // DuckDB compiles each pattern anew for each column, so those that no value needs are left out.
  const needs = (figure: string): boolean => mayChange || Number(found[figure]) > 0;
  const { bare: stripped, isReadable, power } = partsOf(text);
  const bare = needs('withParts') ? stripped : text;
  const number = needs(`spelt${decimal}`) ? numberIn(bare, decimal) : plainIn(bare, decimal);
  // Through text, since 1.1 times a million is not exactly 1100000.
  const scaled = cast(call('concat', cast(number, 'VARCHAR'), power), 'DOUBLE', true);
  const amount =
    Number(magnitudes) > 0 ? choose(isReadable, scaled, literal(null, 'DOUBLE')) : number;
  return {
    column: columnOf(column.name, 'DOUBLE'),
    value: parsed('amount', plainNumberOr(text, decimal, amount))
  };
}
