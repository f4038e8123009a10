import type { CommandInfo } from '../../../protocol/comm';
import { decodeToken } from '../../../query/token';
import { isUserCommand } from '../catalogue';
import type { Cleaning } from '../cleaning';
import { isLink } from '../links';
import { checklistForm, CHECKLISTS, renameForm } from './columns';
import { cleaningForm, deriveForm } from './derive';
import type { Form, FormContext, FormMaker } from './form';
import { generalForm } from './general';
import { joinForm, JOINS } from './join';
import { pivotForm } from './pivot';
import { filterForm, formulaFilterForm, sortForm, FILTER_ARITY } from './rows';
import { summaryForm } from './summary';

const FORMS = new Map<string, FormMaker>([
  ...Object.keys(FILTER_ARITY).map(name => [name, filterForm] as const),
  ...CHECKLISTS.map(name => [name, checklistForm] as const),
  ['filter', formulaFilterForm],
  ['sort', sortForm],
  ['rename', renameForm],
  ['derive', deriveForm],
  ['pivot', pivotForm],
  ['summarize', summaryForm]
]);

/** The command's own form, or else the one that its signature gives. Only the latter needs its doc. */
export function formFor(
  command: CommandInfo,
  tokens: string[],
  context: FormContext,
  cleaning?: Cleaning
): Form & { needsDoc?: boolean } {
  const { name } = command;
  const canUseCustomForm = !isUserCommand(command) && context.columns.length > 0;
  if (canUseCustomForm && cleaning) return cleaningForm(cleaning, context);
  if (canUseCustomForm && JOINS.includes(name) && !tokens.slice(1).some(isLink))
    return joinForm(name, tokens, context);
  const make = canUseCustomForm && !tokens.some(isLink) ? FORMS.get(name) : undefined;
  return (
    make?.(name, tokens.map(decodeToken), context) ?? {
      ...generalForm(command, tokens, context),
      needsDoc: true
    }
  );
}

/** The command whose title suits a form in which the command can change. */
export const familyOf = (name: string): string =>
  JOINS.includes(name) ? 'left_join' : Object.hasOwn(FILTER_ARITY, name) ? 'eq' : name;
