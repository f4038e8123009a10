// In DuckDB, a UUID or a citext is text with a collation that ignores case, and whatever is made of
// it inherits that. PostgreSQL runs only the steps in which it can do the same.
import type { Expression } from '../../plan/expression';
import type { Plan } from '../../plan/plan';
import { expressionsOf, operandsOf } from '../../plan/walk';
import { ensure } from '../unsupported';

/** The pseudo-type of text that ignores case and is always in lower case, as a UUID is. */
export const LOWER_CASE = 'VARCHAR IN LOWER CASE';
/** The pseudo-type of text that ignores case and may have any, as a citext does. */
export const ANY_CASE = 'VARCHAR IN ANY CASE';

export const isCaseless = (type: string): boolean => type === LOWER_CASE || type === ANY_CASE;

/** Refuses a step that does more with such columns than pass, sort, compare or count them. */
export function ensureCaseless(plan: Plan, types: readonly string[]): void {
  const typeOf = (node: Expression): string =>
    node.kind === 'column'
      ? types[node.index]
      : node.kind === 'cast' && node.sql === 'VARCHAR'
        ? typeOf(node.value)
        : '';
  const check = (node: Expression): void => {
    if (isCaseless(typeOf(node))) return;
    const compares =
      node.kind === 'missing' ||
      (node.kind === 'binary' && /^[<>=]+$/.test(node.operator)) ||
      (node.kind === 'aggregate' && node.name === 'count');
    const picks = node.kind === 'aggregate' && /^(count_distinct|min|max)$/.test(node.name);
    for (const operand of operandsOf(node)) {
      const type = typeOf(operand);
      ensure(!isCaseless(type) || compares || (picks && type === LOWER_CASE));
      check(operand);
    }
  };
  const keys =
    plan.kind === 'group' || plan.kind === 'distinct'
      ? plan.keys
      : plan.kind === 'window'
        ? plan.partition
        : [];
  ensure(keys.every(key => typeOf(key) !== ANY_CASE));
  expressionsOf(plan).forEach(check);
}
