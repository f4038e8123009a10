// Checks the `name=value` words of a step against what its command declares.
import { WordError } from '../../base/errors';
import { didYouMean } from '../../base/suggest';
import { readBoolean } from '../../engine/commands/arguments';
import type { ArgumentOptions } from '../../engine/commands/command';
import { splitOptions } from '../../query/step-options';

type Named = NonNullable<ArgumentOptions['named']>;

/**
 * A step's options by name, and its other words. An option of the type `bool` is `yes` or `no`,
 * however it was typed. `pairs` has them all, since those in `repeatable` may be given again.
 */
export function readOptions<Name extends string>(
  named: Record<Name, Named[string]>,
  given: readonly string[],
  isColumn: (word: string) => boolean,
  repeatable: readonly string[] = []
): { words: string[]; options: Partial<Record<Name, string>>; pairs: [string, string][] } {
  const { words, options: pairs } = splitOptions(given, isColumn);
  const options: Record<string, string> = {};
  for (const [name, value] of pairs) {
    const refuse = (code: string, message: string): never => {
      throw new WordError(message, `${name}=${value}`).withFinding({ code });
    };
    if (!Object.hasOwn(named, name))
      refuse('unknown-option', `No option "${name}".${didYouMean(name, Object.keys(named))}`);
    if (Object.hasOwn(options, name) && !repeatable.includes(name))
      refuse('repeated-option', `The option ${name} is given twice.`);
    const { type, choices = type === 'bool' ? ['yes', 'no'] : undefined } = named[name as Name];
    const truth = type === 'bool' ? readBoolean(value) : undefined;
    options[name] = truth === undefined ? value : truth ? 'yes' : 'no';
    if (choices && !choices.includes(options[name]))
      refuse('bad-argument', `The option ${name} must be ${choices.join(' or ')}, not "${value}".`);
  }
  return { words, options: options as Partial<Record<Name, string>>, pairs };
}
