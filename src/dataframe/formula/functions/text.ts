import { LiquerError, messageOf } from '../../../base/errors';
import { expressionSql } from '../../../dialects/duckdb/expressions';
import { call, cast, integer, literal, type Expression } from '../../../plan/expression';
import { DatabaseError, execute } from '../../database';
import type { Field } from '../../dataframe';
import { constantOf, result, test, text, written } from '../operands';
import { scalar, type Operations } from '../operation';
import type { Stages } from '../stages';

/** Try a pattern now, so that a fault shows at its step and not when rows are read. */
export function tryOut(stages: Stages, trial: Expression, what: string): void {
  stages.check(() =>
    execute(`SELECT ${expressionSql(trial)}`).then(
      () => undefined,
      (error: unknown) => {
        if (!(error instanceof DatabaseError)) throw error;
        throw new LiquerError(`${what}: ${messageOf(error).replace(/^[\w ]+ Error: /, '')}`);
      }
    )
  );
}

function regex(stages: Stages, field: Field): Expression {
  const pattern = constantOf(field);
  if (pattern !== undefined)
    tryOut(
      stages,
      call('regexp_matches', literal(''), literal(pattern)),
      `"${pattern}" is not a regular expression`
    );
  return text(field);
}

function hasGroup(pattern: string): boolean {
  const bare = pattern.replace(/\\Q.*?(\\E|$)|\\.|\[\^?\]?(?:\\.|\[:\w+:\]|[^\]])*\]?/gs, '');
  return /\((?!\?)|\(\?P?</.test(bare);
}

export const TEXT_FUNCTIONS: Operations = {
  text: scalar('x', 'Any value as text, as a CSV file would hold it.', (_, x) =>
    result('VARCHAR', text(x))
  ),
  matches: scalar(
    'text regex',
    'Whether a regular expression matches somewhere in the text.',
    (stages, x, pattern) => test(call('regexp_matches', text(x), regex(stages, pattern)))
  ),
  extract: scalar(
    'text regex',
    "The first group of a regular expression's match, else the whole match. Missing if there is none.",
    (stages, x, pattern) => {
      const group = integer(Number(hasGroup(written(pattern, 'a regular expression'))));
      return result(
        'VARCHAR',
        call('regexp_group', text(x), regex(stages, pattern), cast(group, 'INTEGER'))
      );
    }
  )
};
