// The work of the command `to_date`: finds a column's format if none is given, and the names of
// months that it uses. dataframe/verbs/convert.ts makes the expression.
import { LiquerError } from '../../base/errors';
import type { DataFrame, Field } from '../../dataframe/dataframe';
import { distinctTexts } from '../../dataframe/profile/distinct-texts';
import { findAllLosses, isEpochFormat, toDate } from '../../dataframe/verbs/convert';
import { groupAll } from '../../dataframe/verbs/group';
import { columnOf, isMoment } from '../../plan/column';
import {
  aggregate,
  allOf,
  asText,
  at,
  binary,
  call,
  cast,
  isMissing,
  literal,
  not,
  type Expression
} from '../../plan/expression';
import { withoutMarks } from '../../plan/parsed';
import { formatWord } from '../../query/plain-words';
import type { Log } from '../../runtime/log';
import { monthOf } from './calendar-names';
import { readingsOf, type Reading } from './date-formats';
import { MONTHS } from './dates';
import { toDateStep } from './dates-as-text';
import { shown } from './remark';

const ISO_DATE = '%Y-%m-%d';
/** Bounds what comes into JavaScript at a time: examples of values, or different words. */
const MAX_EXAMPLES = 2000;
/** An order of day and month wins if this many rows speak for it for each that speaks for another. */
const MIN_LEAD = 10;

const textsOf = (frame: DataFrame, fields: readonly Field[]): DataFrame =>
  distinctTexts(
    frame,
    fields.map(({ value, column }) => asText(value, column))
  );

/** Dates from columns, each in the format that it is found to have unless one is given. */
export async function readDates(
  frame: DataFrame,
  fields: readonly Field[],
  format: string | undefined,
  log: Log
): Promise<Field[]> {
  const texts = fields.filter(({ column }) => !isMoment(column));
  const moments = fields.filter(({ column }) => isMoment(column));
  const read = await (format ? inFormat(frame, texts, format) : findDates(frame, texts, log));
  const reread = await readAgain(frame, moments, format, log);
  return fields.map(({ column }) => (isMoment(column) ? reread : read).shift()!);
}

async function inFormat(
  frame: DataFrame,
  fields: readonly Field[],
  format: string
): Promise<Field[]> {
  if (fields.length === 0) return [];
  const texts = textsOf(frame, fields);
  const rules = await rulesFor(texts, texts.fields[0], format);
  return fields.map(field => toDate(field, format, rules));
}

/**
 * Columns that hold dates already, because their reader converted them. A format that fits all of a
 * column's, as the file spelt them or as they are shown, reads them anew, which can swap day and
 * month. Any other format leaves them as they are.
 */
async function readAgain(
  frame: DataFrame,
  fields: readonly Field[],
  format: string | undefined,
  log: Log
): Promise<Field[]> {
  const unchanged = ({ column, value }: Field): Field => ({
    column,
    value: cast(value, column.sql)
  });
  if (!format || format === ISO_DATE || isEpochFormat(format)) return fields.map(unchanged);
  const doubtful = fields.filter(({ column }) => column.spelt?.format !== format);
  const sources = doubtful.flatMap(field => {
    const { column, value } = field;
    const asInFile = column.spelt && { column: { ...column, format: column.spelt.format }, value };
    return [...(asInFile ? [asInFile] : []), field];
  });
  const readings = await inFormat(frame, sources, format);
  const losses = await findAllLosses(
    frame,
    sources.map((source, at) => [source, readings[at].value])
  );
  return fields.map(field => {
    const { name, spelt } = field.column;
    const whole = readings.find(({ column }, at) => column.name === name && !losses[at]);
    if (!whole && doubtful.includes(field))
      log.warn(
        `"${name}" already holds dates${spelt ? `, read as ${spelt.format}` : ''}. They were left as they are, since ${format} does not fit them all.`,
        { code: 'already-dates', column: name }
      );
    return whole ?? unchanged(field);
  });
}

/** Finds the names of months in the values that strptime cannot read as they are. */
async function rulesFor(
  frame: DataFrame,
  field: Field,
  format: string
): Promise<{ months?: Map<string, string> }> {
  if (!/%[bB]/.test(format)) return {};
  const unread = frame.filter(isMissing(withoutMarks(toDate(field, format).value)));
  const words = await unread
    .project([field])
    .asText()
    .run(
      select =>
        String.raw`SELECT word FROM (SELECT unnest(regexp_extract_all(c0, '[\pL\pM]{2,}')) AS word ` +
        `FROM (SELECT DISTINCT c0 FROM (${select})) WHERE regexp_matches(c0, '[0-9]')) ` +
        `GROUP BY word ORDER BY count(*) DESC, word LIMIT ${MAX_EXAMPLES}`
    );
  const months = new Map<string, string>();
  for (const [word] of words as string[][]) {
    const month = monthOf(word);
    if (month !== undefined) months.set(word, MONTHS[month].slice(0, 3));
  }
  return { months };
}

/** A reading, with what its conversion needs to know. */
interface Candidate extends Reading {
  readonly rules: Parameters<typeof toDate>[2];
}

/** A table of `distinctTexts`, with each one's date by each candidate after its own columns. */
interface Trial {
  readonly candidates: readonly Candidate[];
  readonly read: DataFrame;
}

const [TEXT, ROWS, POSITION] = [at(0), at(1), at(2)];
const datesBy = (candidates: readonly Candidate[]): Expression[] =>
  candidates.map((_, index) => at(3 + index));

/** A few texts of each shape, such as `0 a 0`, spread evenly and the same each time. */
async function examplesOf(texts: DataFrame): Promise<string[]> {
  const shape = String.raw`regexp_replace(regexp_replace(c0, '\d+', '0', 'g'), '\pL+', 'a', 'g')`;
  const rows = await texts.run(
    select =>
      `SELECT unnest(few) FROM (SELECT min_by(c0, hash(c0), 20) AS few FROM (${select}) ` +
      String.raw`WHERE strlen(c0) < 100 AND regexp_matches(c0, '\d\d') ` +
      `GROUP BY ${shape} ORDER BY count(*) DESC, min(c0) LIMIT ${MAX_EXAMPLES / 20})`
  );
  return rows.map(([text]) => text as string);
}

/**
 * Proposes formats from examples, and tries them on all the texts. What none of them reads gives
 * further examples, until those add no format.
 */
async function tryFormats(texts: DataFrame): Promise<Trial> {
  const [text] = texts.fields;
  const sample = await texts.run(
    select => `SELECT c0 FROM (${select}) GROUP BY c0 ORDER BY hash(c0) LIMIT ${MAX_EXAMPLES}`
  );
  const examples = new Set(sample.map(([value]) => value as string));
  const tried = new Set<string>();
  let [candidates, read]: [Candidate[], DataFrame] = [[], texts];
  for (;;) {
    const readings = readingsOf([...examples].sort(), { areDates: true }).filter(
      ({ format }, index, all) => format && all.findIndex(one => one.format === format) === index
    );
    const formats = readings.map(({ format }) => format).join('\n');
    if (tried.has(formats)) return { candidates, read };
    tried.add(formats);
    candidates = [];
    const fields = texts.fields;
    for (const reading of readings) {
      const rules = { ...(await rulesFor(texts, text, reading.format)), isExact: true };
      const { column, value } = toDate(text, reading.format, rules);
      fields.push({ column: { ...column, name: reading.format }, value: withoutMarks(value) });
      candidates.push({ ...reading, rules });
    }
    read = await texts.project(fields).materialize();
    if (examples.size === texts.knownCount) return { candidates, read };
    const unread = read.filter(allOf(datesBy(candidates).map(isMissing)));
    for (const value of await examplesOf(unread)) examples.add(value);
  }
}

/** Columns whose texts have the same shapes are tried together, and then each is judged alone. */
async function findDates(frame: DataFrame, fields: readonly Field[], log: Log): Promise<Field[]> {
  if (fields.length === 0) return [];
  const texts = await textsOf(frame, fields).materialize();
  const found = fields.map(field => toDate(field, ISO_DATE));
  if (texts.knownCount === 0) return found;
  for (const positions of fields.length === 1 ? [['0']] : await alikeIn(texts)) {
    const isAll = positions.length === fields.length;
    const trial = await tryFormats(isAll ? texts : await textsAt(texts, positions).materialize());
    const totalsOf = totalsByPosition(trial.read);
    for (const position of positions) {
      const field = fields[Number(position)];
      const best = await bestOf(
        trial,
        field.column.name,
        figures => totalsOf(figures, position),
        log
      );
      if (!best) throw await noFormat(field.column.name, textsAt(texts, [position]));
      found[Number(position)] = toDate(field, best.format, best.rules);
    }
  }
  return found;
}

const textsAt = (texts: DataFrame, positions: readonly string[]): DataFrame =>
  texts.filter({ kind: 'in', value: POSITION, list: positions.map(each => literal(each)) });

/** The positions of the columns, in groups whose texts with digits have the same shapes, such as `a 00`. */
async function alikeIn(texts: DataFrame): Promise<string[][]> {
  const shape = String.raw`regexp_replace(regexp_replace(c0, '\d\d?', '0', 'g'), '\pL+', 'a', 'g')`;
  const rows = await texts.run(
    select =>
      `SELECT string_agg(c2 ORDER BY c2::INTEGER) FROM (SELECT c2, ` +
      `bit_xor(DISTINCT CASE WHEN regexp_matches(c0, '[0-9]') THEN hash(${shape}) END) AS shapes ` +
      `FROM (${select}) GROUP BY c2) GROUP BY shapes ORDER BY min(c2::INTEGER)`
  );
  return rows.map(([positions]) => String(positions).split(','));
}

/** Gives some aggregates over one column's texts. Each list is computed once, for all columns. */
function totalsByPosition(
  read: DataFrame
): (aggregates: readonly Expression[], position: string) => Promise<unknown[]> {
  const known = new Map<string, unknown[][]>();
  return async (aggregates, position) => {
    const key = JSON.stringify(aggregates);
    const fields = aggregates.map((value, at) => ({ column: columnOf(String(at), ''), value }));
    if (!known.has(key)) known.set(key, await groupAll(read, [read.fields[2]], fields).run());
    return known
      .get(key)!
      .find(([own]) => own === position)!
      .slice(1);
  };
}

/** The candidate that reads most of a column, if any does. See `undisputed` for when another fits as well. */
async function bestOf(
  { candidates }: Trial,
  name: string,
  totalsOf: (aggregates: readonly Expression[]) => Promise<unknown[]>,
  log: Log
): Promise<Candidate | undefined> {
  const dates = datesBy(candidates);
  const has = (date: Expression): Expression => not(isMissing(date));
  const rowsWhere = (test: Expression): Expression => aggregate('sum', [ROWS], test);
  const totals = await totalsOf([
    ...dates.map(date => rowsWhere(has(date))),
    ...dates.map(date => aggregate('max', [call('year', date)])),
    rowsWhere(call('regexp_matches', TEXT, literal('[1-9]')))
  ]);
  const counts = dates.map((_, index) => Number(totals[index]));
  const winner = counts.indexOf(Math.max(...counts));
  const best = candidates[winner];
  // Some of any column's numbers look like years. Zeros often stand for no date.
  const needed = best?.formats.every(one => one.isNumber) ? Number(totals.at(-1)) / 2 : 0;
  if (!(counts[winner] > needed)) return undefined;

  const rivals: Candidate[] = [];
  let example: unknown;
  let disputed = 0;
  for (const [index, other] of dates.entries()) {
    if (index === winner) continue;
    const [onlyOther, differing, unread, agreeing] = await totalsOf([
      rowsWhere(allOf([has(other), isMissing(dates[winner])])),
      aggregate('min', [TEXT], binary(other, '<>', dates[winner])),
      aggregate('min', [TEXT], allOf([has(other), isMissing(dates[winner])])),
      rowsWhere(binary(other, '=', dates[winner]))
    ]);
    const onlyBest = Number(onlyOther) + counts[winner] - counts[index];
    if (onlyBest > MIN_LEAD * Number(onlyOther) || (differing ?? unread) === null) continue;
    rivals.push(candidates[index]);
    example ??= differing ?? unread;
    disputed = Math.max(disputed, counts[winner] - Number(agreeing) + Number(onlyOther));
  }
  if (rivals.length > 0) {
    const readings = candidates.filter(one => one === best || rivals.includes(one));
    return undisputed(readings, name, String(example), disputed * MIN_LEAD <= counts[winner], log);
  }
  const isShort = best.format.includes('%y');
  const isFarAhead = isShort && Number(totals[dates.length + winner]) >= 2040;
  log[isFarAhead ? 'warn' : 'info'](
    `"${name}" was read as ${best.format}${isShort ? ', with two-digit years taken as 1969 to 2068' : ''}.`,
    { code: 'found-date-format', column: name }
  );
  return best;
}

/**
 * For readings that all fit. If they differ on only a few stray rows, it gives the formats that they
 * share, so that those rows do not stop the rest. Otherwise it throws.
 */
function undisputed(
  readings: readonly Candidate[],
  column: string,
  example: string,
  areFew: boolean,
  log: Log
): Candidate {
  const formats = readings.map(one => one.format);
  const [first, ...others] = formats.map(format => format.split(' or '));
  const shared = first.filter(format => others.every(other => other.includes(format)));
  const message =
    `dates of "${column}", such as ${shown(example)}, can be read in more than one way. ` +
    `Add ${formats.map(format => formatWord(`format=${format}`)).join(', or ')}`;
  const steps = formats.map(format => toDateStep(column, format));
  const finding = { code: 'ambiguous-dates', column, steps };
  if (!areFew || shared.length === 0) throw new LiquerError(`The ${message}`).withFinding(finding);
  log.warn(`A few ${message}`, finding);
  return { ...readings[0], format: shared.join(' or ') };
}

/** The formats in which a number of each length is a recent time. */
const EPOCHS: Readonly<Record<number, string>> = {
  5: 'serial',
  9: 'unix',
  10: 'unix',
  12: 'unix_ms',
  13: 'unix_ms'
};

async function noFormat(column: string, texts: DataFrame): Promise<LiquerError> {
  const [[example]] = await texts.run(
    select => `SELECT c0 FROM (${select}) ORDER BY c1 DESC, c0 LIMIT 1`
  );
  const epoch = EPOCHS[/^(\d+)(\.\d+)?$/.exec(String(example))?.[1].length ?? 0];
  const advice = epoch
    ? `If they are ${epoch === 'serial' ? "a spreadsheet's day numbers" : 'Unix times'}, add format=${epoch}`
    : 'Add one, as in format=%d/%m/%Y';
  return new LiquerError(
    `No format of dates was found for "${column}", which has values such as ${shown(String(example))}. ${advice}`
  ).withFinding({
    code: 'no-date-format',
    column,
    steps: epoch ? [toDateStep(column, epoch)] : []
  });
}
