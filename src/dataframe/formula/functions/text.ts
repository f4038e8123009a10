import { LiquerError } from '../../../base/errors';
import { expressionSql } from '../../../dialects/duckdb/expressions';
import { call, cast, integer, literal, type Expression } from '../../../plan/expression';
import { execute } from '../../database';
import { DatabaseError, withoutErrorKind } from '../../database-errors';
import type { Field } from '../../dataframe';
import { toText } from '../../verbs/convert';
import {
  constantOf,
  result,
  booleanResult,
  textOperand,
  integerOperand,
  requireConstant,
  positionOperand
} from '../operands';
import { scalar, type Operations } from '../operation';
import type { Stages } from '../stages';

/**
 * Have DuckDB evaluate `trial`, a use of a constant pattern, so that a bad pattern fails at its own
 * step and not when rows are read. `what` starts the error's message.
 */
export function checkPattern(stages: Stages, trial: Expression, what: string): void {
  const statement = `SELECT ${expressionSql(trial)}`;
  stages.checkOnce(statement, () =>
    execute(statement).then(
      () => undefined,
      (error: unknown) => {
        if (!(error instanceof DatabaseError)) throw error;
        throw new LiquerError(`${what}: ${withoutErrorKind(error.message)}`).withFinding({
          code: 'bad-pattern'
        });
      }
    )
  );
}

function regex(stages: Stages, field: Field): Expression {
  const pattern = constantOf(field);
  if (pattern !== undefined)
    checkPattern(
      stages,
      call('regexp_matches', literal(''), literal(pattern)),
      `"${pattern}" is not a regular expression`
    );
  return textOperand(field);
}

/** The number of groups that a regular expression captures. */
export function countGroups(pattern: string): number {
  // Brackets in quoted parts, escapes and character classes open no group.
  const bare = pattern.replace(/\\Q.*?(\\E|$)|\\.|\[\^?\]?(?:\\.|\[:\w+:\]|[^\]])*\]?/gs, '');
  return bare.match(/\((?!\?)|\(\?P?</g)?.length ?? 0;
}

const MAX_PADDING = 1000;

export const TEXT_FUNCTIONS: Operations = {
  text: scalar('x', 'Any value as text, as a CSV file would hold it.', (_, x) =>
    result('VARCHAR', toText(x).value)
  ),
  trim: scalar(
    'text characters?',
    'The text without spaces, or any of these characters, at its ends.',
    (_, ...texts) => result('VARCHAR', call('trim', ...texts.map(textOperand)))
  ),
  substring: scalar(
    'text from count?',
    'Some characters of a text, or all that are left. The first is at 1.',
    (stages, x, ...places) => {
      if (constantOf(places[0]) === '0')
        stages.log.warn('Places count from 1, so a substring from 0 is one character short.', {
          code: 'substring-from-zero'
        });
      return result('VARCHAR', call('substring', textOperand(x), ...places.map(integerOperand)));
    }
  ),
  split: scalar(
    'text separator n?',
    'Part n of the text, from 1, or from the end if n is negative. Without n, the list of parts.',
    (_, x, separator, n) =>
      n
        ? result(
            'VARCHAR',
            call('split', textOperand(x), textOperand(separator), positionOperand(n))
          )
        : result('VARCHAR[]', call('string_split', textOperand(x), textOperand(separator)))
  ),
  pad_left: scalar(
    'text width fill',
    'The text, filled at its start to at least this many characters.',
    (_, x, width, fill) => {
      const size = requireConstant(width, 'a width');
      if (!/^\d+$/.test(size) || Number(size) > MAX_PADDING)
        throw new LiquerError(
          `A width must be a whole number from 0 to ${MAX_PADDING}, not ${size}`
        );
      const filler = requireConstant(fill, "a character such as '0'");
      if ([...filler].length !== 1)
        throw new LiquerError(`The fill must be one character, not '${filler}'`);
      return result(
        'VARCHAR',
        call('pad_left', textOperand(x), literal(size, 'INTEGER'), literal(filler))
      );
    }
  ),
  replace_regex: scalar(
    'text regex new',
    'The text with new in place of each match. In new, \\1 stands for the first group.',
    (stages, x, pattern, replacement) =>
      result(
        'VARCHAR',
        call(
          'regexp_replace',
          textOperand(x),
          regex(stages, pattern),
          textOperand(replacement),
          literal('g')
        )
      )
  ),
  matches: scalar(
    'text regex',
    'Whether a regular expression matches somewhere in the text.',
    (stages, x, pattern) =>
      booleanResult(call('regexp_matches', textOperand(x), regex(stages, pattern)))
  ),
  extract: scalar(
    'text regex',
    "The first group of a regular expression's match, else the whole match. Missing if there is none.",
    (stages, x, pattern) => {
      const group = integer(
        Math.min(1, countGroups(requireConstant(pattern, 'a regular expression')))
      );
      return result(
        'VARCHAR',
        call('regexp_group', textOperand(x), regex(stages, pattern), cast(group, 'INTEGER'))
      );
    }
  )
};
