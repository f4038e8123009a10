// Cuts a column into several, at a separator or by the groups of a pattern.
import { findingOf, messageOf, WordError } from '../../../base/errors';
import { columnOf } from '../../../plan/column';
import { at, binary, call, choose, integer, literal, TRUE } from '../../../plan/expression';
import type { Expression } from '../../../plan/expression';
import { shownText } from '../../../plan/shown';
import { SILENT, type Log } from '../../../runtime/log';
import type { DataFrame, Field } from '../../dataframe';
import { checkPattern, countGroups } from '../../formula/functions/text';
import { Stages } from '../../formula/stages';
import { findLosses } from '../convert';
import { groupAll } from '../group';
import type { TypeFinder } from './text-types';

type Cut = { readonly separator: string } | { readonly regex: string };

/** The frame with the column's parts in its place. They are trimmed, and an empty one is missing. */
export async function separate(
  frame: DataFrame,
  name: string,
  cut: Cut,
  names: readonly string[],
  findTypes: TypeFinder,
  log: Log
): Promise<DataFrame> {
  const [index, field] = [frame.indexOf(name), frame.field(name)];
  const taken = names.find(
    (each, place) =>
      names.indexOf(each) < place || (frame.has(each) && frame.indexOf(each) !== index)
  );
  if (taken !== undefined)
    throw new WordError(`The result would have two columns named "${taken}".`, taken).withFinding({
      code: 'duplicate-column',
      column: taken
    });
  const text = { column: columnOf(name, 'VARCHAR'), value: shownText(field.value, field.column) };
  if ('regex' in cut) await checkRegex(frame, text, cut.regex, names.length, log);

  const partsIn = (rows: DataFrame, whole: Expression): DataFrame => {
    const [staged, values] = withParts(rows, whole, cut, names.length);
    return staged.project(
      values.map((value, place) => ({ column: columnOf(names[place], 'VARCHAR'), value }))
    );
  };
  const types = await findTypes(
    partsIn(frame, text.value),
    partsIn(groupAll(frame, [text], []), at(0))
  );
  const [staged, values] = withParts(frame, text.value, cut, names.length);
  const parts = types.map(({ column, convert }, place) => ({
    column,
    value: convert(values[place])
  }));
  return staged.project(frame.fields.toSpliced(index, 1, ...parts));
}

/** The frame with added columns, so that a text is cut once, and the values that read its parts. */
function withParts(
  frame: DataFrame,
  text: Expression,
  cut: Cut,
  count: number
): [DataFrame, Expression[]] {
  const stages = new Stages(frame, SILENT);
  const once = (value: Expression): Expression => stages.reusable(value, 1);
  const numbers = Array.from({ length: count }, (_, index) => index + 1);
  let parts: Expression[];
  if ('regex' in cut) {
    const keys = numbers.map(number => literal(`g${number}`));
    const groups = once(
      call('regexp_extract', text, literal(cut.regex), call('list_value', ...keys))
    );
    parts = keys.map(key => call('struct_extract', groups, key));
  } else {
    const separator = literal(cut.separator);
    const list = once(call('string_split', text, separator));
    parts = numbers.map(number => call('list_extract', list, integer(number)));
    const hasMore = binary(call('list_length', list), '>', integer(count));
    parts.push(choose(hasMore, call('join_from', list, integer(count), separator), parts.pop()!));
  }
  const values = parts
    .map(once)
    .map(part => once(call('trim_blanks', part)))
    .map(part => choose(binary(part, '<>', literal('')), part, literal(null)));
  return [stages.frame, values];
}

/** Refuses a pattern that cannot give the parts, and warns of rows that it does not match. */
async function checkRegex(
  frame: DataFrame,
  text: Field,
  regex: string,
  count: number,
  log: Log
): Promise<void> {
  const matches = (value: Expression): Expression => call('regexp_matches', value, literal(regex));
  const word = `regex=${regex}`;
  const stages = new Stages(frame, SILENT);
  checkPattern(stages, matches(literal('')), `"${regex}" is not a regular expression`);
  await stages.runChecks().catch((error: unknown) => {
    const finding = findingOf(error);
    if (finding.code !== 'bad-pattern') throw error;
    throw new WordError(`${messageOf(error)}.`, word).withFinding(finding);
  });
  const groups = countGroups(regex);
  if (groups !== count)
    throw new WordError(
      `The pattern has ${groups} group(s) in brackets, for ${count} name(s). A group that starts with (?: needs no name.`,
      word
    );
  const lost = await findLosses(
    frame,
    text,
    choose(matches(text.value), TRUE, literal(null, 'BOOLEAN'))
  );
  if (lost)
    log.warn(
      `${lost.count} row(s) of "${text.column.name}" do not match the pattern, so their parts are missing, such as "${lost.example}".`,
      { code: 'pattern-not-matched' }
    );
}
