import { aggregate, binary, integer } from '../../../plan/expression';
import { meaning } from '../../../plan/meaning';
import { SILENT } from '../../../runtime/log';
import type { DataFrame } from '../../dataframe';
import { Stages } from '../../formula/stages';
import { numbered, sortByValues } from '../order';

/**
 * The rows whose values in the named columns, or in all, occur more than once. Equal rows stand
 * together, where the first of them stood.
 */
export function duplicates(frame: DataFrame, names: readonly string[]): DataFrame {
  const fields = names.length > 0 ? names.map(name => frame.field(name)) : frame.fields;
  const [rows, number] = numbered(frame);
  const stages = new Stages(rows, SILENT);
  stages.partition = fields.map(({ value, column }) => meaning(value, column));
  const count = stages.window({ call: aggregate('count') });
  const first = stages.window({ call: aggregate('min', [number]) });
  const repeated = stages.frame.filter(binary(count, '>', integer(1)));
  return sortByValues(repeated, [{ value: first, descending: false }]).project(frame.fields);
}
