import { LiquerError, withoutQuery } from '../base/errors';
import { actionText } from '../query/tree';
import { runAndOutput, QUERY_OPTIONS } from './eval';
import { parseOptions } from './options';

export function sqlCommand(words: string[]): Promise<void> {
  const options = parseOptions(words, QUERY_OPTIONS);
  const [statement, ...parameters] = options.positional;
  if (statement === undefined) throw new LiquerError('liquer sql takes a statement, in quotes');
  return runAndOutput(actionText('sql', statement, ...parameters), options).catch(withoutQuery);
}
