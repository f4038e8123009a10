// The work of the command `to_number`, which is more lenient than a reader.
import { formatWord } from '../../query/plain-words';
import type { Log } from '../../runtime/log';
import { columnOf, isNumeric } from '../../plan/column';
import type { DataFrame, Field } from '../../dataframe/dataframe';
import {
  aggregate,
  allOf,
  asText,
  binary,
  call,
  cast,
  choose,
  isMissing,
  literal,
  not,
  withoutNaN,
  type Expression
} from '../../plan/expression';
import { NUMBER_SPELLINGS } from './numbers';
import { aggregatesOf } from '../../dataframe/verbs/group';

const CURRENCY = ' ?[$€£¥₹] ?';
const UNIT = String.raw`^(.*[\d)])\s*([\pL%°][^\d]*)$`;
/** These scale a number, so dropping one would change it. */
const MAGNITUDE = '[kKMBGT]|(?i:mm?n|mi[ol]|mrd|bn|thousand|million|billion|trillion|lakh|crore).*';

const matching = (text: Expression, pattern: string): Expression =>
  call('regexp_full_match', text, literal(pattern));

function numberIn(text: Expression, decimal: '.' | ','): Expression {
  const spellings = NUMBER_SPELLINGS.filter(
    spelling => spelling.column.type === 'float' && spelling.decimal === decimal
  );
  const readings = spellings.map(({ pattern, convert }) =>
    choose(matching(text, pattern), convert(text), literal(null, 'DOUBLE'))
  );
  // The last case takes leading zeros, which a reader would keep as a code.
  return call(
    'coalesce',
    ...readings,
    choose(matching(text, String.raw`-?\d+`), cast(text, 'DOUBLE', true), literal(null, 'DOUBLE'))
  );
}

/** Numbers in any spelling that the reader knows, without currency signs and units. The rest is missing. */
export async function toNumber(
  frame: DataFrame,
  { column, value }: Field,
  stated: '.' | ',' | undefined,
  log: Log
): Promise<Field> {
  if (isNumeric(column)) return { column, value };
  const text = call(
    'trim',
    call('regexp_replace', asText(value, column), literal(CURRENCY), literal(''), literal('g'))
  );
  const unit = call('regexp_extract', text, literal(UNIT), literal('2', 'INTEGER'));
  const bare = choose(
    matching(unit, MAGNITUDE),
    text,
    call('regexp_replace', text, literal(UNIT), literal('\\1'))
  );
  const [point, comma] = [numberIn(bare, '.'), numberIn(bare, ',')];

  // Count the values that only one decimal mark can read. The mark with more of them wins.
  const only = (fits: Expression, other: Expression): Expression =>
    aggregate('count', [fits], isMissing(other));
  const converts = not(isMissing(call('coalesce', point, comma)));
  const units = (['min', 'max'] as const).map(name =>
    aggregate(name, [unit], allOf([converts, binary(unit, '<>', literal(''))]))
  );
  const twoWays = aggregate('min', [text], binary(point, '<>', comma));
  const [points, commas, doubtful, firstUnit, lastUnit] = await aggregatesOf(frame, [
    only(point, comma),
    only(comma, point),
    twoWays,
    ...units
  ]);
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
  return {
    column: columnOf(column.name, 'DOUBLE'),
    value: withoutNaN(decimal === '.' ? point : comma)
  };
}
