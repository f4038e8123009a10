// Compiles a function that is sent to a server to be registered as a command.
import type { CommandFunction, SourceHints } from '../../engine/commands/command';
import { parametersOf } from '../../engine/commands/signature';
import { LiquerError } from '../../base/errors';
import { createSignals } from '../messaging/interrupt';
import { Variables } from '../cells/variables';
import { TypeScriptEvaluator } from './evaluator';

/** Turns one function's source into that function, checked and run just as a cell is. */
export function functionCompiler(
  cwd: string,
  library: object
): (source: string) => Promise<{ fn: CommandFunction; hints?: SourceHints }> {
  const evaluator = new TypeScriptEvaluator({
    cwd,
    library,
    magics: {},
    variables: new Variables(),
    signals: createSignals(),
    publish() {}
  });
  let queue: Promise<unknown> = Promise.resolve();
  const compile = async (source: string): Promise<{ fn: CommandFunction; hints?: SourceHints }> => {
    if (!(await evaluator.isFunction(source)))
      throw new LiquerError('The source must be one function, and nothing else');
    const expression = `(${source.trim().replace(/;$/, '')}\n)`;
    const fn = (await evaluator.run(expression, expression, 0)) as CommandFunction;
    return {
      fn,
      hints: evaluator.hints.find(
        fn.name,
        parametersOf(fn).map(({ name }) => name)
      )
    };
  };
  // One at a time, so that each function gets its own hints.
  return source => {
    const result = queue.then(() => compile(source));
    queue = result.catch(() => undefined);
    return result;
  };
}
