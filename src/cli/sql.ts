import { LiquerError } from '../query/errors';
import { actionText } from '../query/tree';
import { answer, QUERY_OPTIONS } from './eval';
import { parseOptions } from './options';

export function sqlCommand(words: string[]): Promise<void> {
  const options = parseOptions(words, QUERY_OPTIONS);
  const [statement, ...parameters] = options.positional;
  if (statement === undefined) throw new LiquerError('liquer sql takes a statement, in quotes');
  return answer(actionText('sql', statement, ...parameters), options).catch((error: Error) => {
    // A place in the LiQuer query would mean nothing to someone who typed SQL.
    throw error.cause instanceof LiquerError ? error.cause : error;
  });
}
