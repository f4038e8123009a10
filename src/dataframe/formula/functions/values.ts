import { call, choose, isMissing } from '../../../plan/expression';
import { inCommonType, NULL, booleanResult, conditionOperand } from '../operands';
import { scalar, type Operation, type Operations } from '../operation';
import { comparable } from '../operators';

export function variadic(name: 'least' | 'greatest' | 'coalesce', doc: string): Operation {
  return scalar('a b…', doc, (stages, ...fields) => {
    const { column, values } =
      name === 'coalesce' ? inCommonType(fields) : comparable(stages, fields);
    return { column, value: call(name, ...values) };
  });
}

export const VALUE_FUNCTIONS: Operations = {
  if: scalar(
    'test value… otherwise?',
    'The value after the first test that is true, else the last value. A missing test is not true.',
    (stages, ...fields) => {
      const given = fields.length % 2 === 0 ? [...fields, NULL] : fields;
      // The values are every second operand, and the last.
      const { column, values } = inCommonType(
        given.filter((_, index) => index % 2 === 1 || index === given.length - 1)
      );
      const otherwise = values.pop()!;
      const value = values.reduceRight(
        (no, yes, index) =>
          choose(conditionOperand(given[2 * index]), yes, stages.reusable(no, 256)),
        otherwise
      );
      return { column, value };
    }
  ),
  missing: scalar('x', 'Whether x is missing.', (_, x) => booleanResult(isMissing(x.value))),
  coalesce: variadic('coalesce', 'The first value that is not missing.')
};
