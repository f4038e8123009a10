// url-traps/ finds actions in the URL form that were probably meant otherwise, for the warnings of
// engine/evaluation/traps.ts. This file gives each argument its role; formulas.ts looks for
// operators that were taken as syntax, and values.ts for values that were cut or left in quotes.
import { DataFrame } from '../../dataframe/dataframe';
import { argumentsOf } from '../../engine/commands/command';
import type { TrapFinder } from '../../engine/evaluation/traps';
import { percentTrap, slashTrap } from './formulas';
import { mayHaveValueTrap, valueTrap } from './values';
import type { Word } from './word';

/** Finds where an action in the URL form was probably meant otherwise. */
export const findTraps: TrapFinder = async ({ action, command, next, text }, input) => {
  const specs = argumentsOf(command);
  const words: Word[] = [];
  for (const [index, given] of action.arguments.entries()) {
    const spec = specs[Math.min(index, specs.length - 1)];
    // A link's value is not known here, and the advice could not show it.
    if (given.kind === 'link' || !spec) return [];
    const { name, type } = spec.group?.[(index - specs.length + 1) % spec.group.length] ?? spec;
    const isList = action.name === 'derive' && action.arguments.length === 1;
    const isCode = type === 'formula' || (command.builtIn && (isList || name === 'statement'));
    const isPart = command.builtIn && action.name === 'contains' && name === 'text';
    const isNew =
      command.builtIn &&
      (action.name === 'derive' || (action.name === 'rename' && index % 2 === 1));
    const role = isCode
      ? 'code'
      : isPart
        ? 'part'
        : isNew
          ? 'name'
          : type === 'value' || type === 'column'
            ? type
            : 'other';
    words.push({ role, text: given.text, typed: text.slice(given.span.start, given.span.end) });
  }
  const frame = async (): Promise<DataFrame | undefined> => {
    const data = await input();
    return data instanceof DataFrame ? data : undefined;
  };
  const isFollowedBySlash =
    text[action.span.end] === '/' && next?.span.start === action.span.end + 1;
  const traps = [
    percentTrap(words),
    isFollowedBySlash ? await slashTrap(action.name, words, next, frame) : undefined,
    mayHaveValueTrap(words) ? await valueTrap(words, await frame()) : undefined
  ];
  // Pieces are not joined if that would leave half a pair, where the pairs were whole.
  const fillsGroups = ({ length }: readonly unknown[]): boolean =>
    (length - specs.length + 1) % (specs.at(-1)?.group?.length ?? 1) === 0;
  return traps
    .filter(trap => trap !== undefined)
    .filter(({ code, meant }) => code !== 'url-value' || fillsGroups(meant) || !fillsGroups(words));
};
