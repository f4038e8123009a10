import { call, choose, isMissing } from '../../../plan/expression';
import { alike, NULL, test, truth } from '../operands';
import { scalar, type Operation, type Operations } from '../operation';
import { comparable } from '../operators';

export function ofAny(name: 'least' | 'greatest' | 'coalesce', doc: string): Operation {
  return scalar('a b…', doc, (stages, ...fields) => {
    const { column, values } = name === 'coalesce' ? alike(fields) : comparable(stages, fields);
    return { column, value: call(name, ...values) };
  });
}

export const VALUE_FUNCTIONS: Operations = {
  if: scalar(
    'test value… otherwise?',
    'The value after the first test that is true, else the last value. A missing test is not true.',
    (stages, ...fields) => {
      const given = fields.length % 2 === 0 ? [...fields, NULL] : fields;
      const { column, values } = alike(
        given.filter((_, index) => index % 2 === 1 || index === given.length - 1)
      );
      const otherwise = values.pop()!;
      const value = values.reduceRight(
        (no, yes, index) => choose(truth(given[2 * index]), yes, stages.small(no, 256)),
        otherwise
      );
      return { column, value };
    }
  ),
  missing: scalar('x', 'Whether x is missing.', (_, x) => test(isMissing(x.value))),
  coalesce: ofAny('coalesce', 'The first value that is not missing.')
};
