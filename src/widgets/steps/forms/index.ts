// `forms/` has the controls for each kind of step; `form.ts` defines a form. A command in `FORMS`
// has one of its own, and any other gets one made from its signature by `general.ts`.
import type { CommandInfo } from '../../../protocol/comm';
import { NATURAL_ORDER } from '../../../query/step-options';
import { decodeToken } from '../../../query/token';
import { isUserCommand } from '../catalogue';
import type { Cleaning } from '../cleaning';
import { isLink } from '../links';
import { checklistForm, CHECKLISTS, conversionForm, renameForm } from './columns';
import { cleaningForm, deriveForm } from './derive';
import type { Form, FormContext, FormMaker } from './form';
import { generalForm } from './general';
import { joinForm, JOINS } from './join';
import { withOptions } from './options';
import { pivotForm } from './pivot';
import { filterForm, formulaFilterForm, sortForm, FILTER_ARITY } from './rows';
import { summaryForm } from './summary';

const FORMS = new Map<string, FormMaker>([
  ...Object.keys(FILTER_ARITY).map(name => [name, filterForm] as const),
  ...CHECKLISTS.map(name => [name, checklistForm] as const),
  ['filter', formulaFilterForm],
  [
    'count',
    withOptions(checklistForm, trans => ({
      'sort=yes': trans.__('Commonest first'),
      'missing=keep': trans.__('Keep rows that lack a key')
    }))
  ],
  [
    'sort',
    withOptions(sortForm, trans => ({ [NATURAL_ORDER]: trans.__('Text as in a dictionary') }))
  ],
  ['rename', renameForm],
  ['to_number', conversionForm],
  ['to_date', conversionForm],
  ['derive', deriveForm],
  [
    'pivot',
    withOptions(pivotForm, trans => ({
      'totals=yes': trans.__('Add totals'),
      'missing=keep': trans.__('Keep rows that lack a key')
    }))
  ],
  ['summarize', summaryForm]
]);

/**
 * The command's own form, or else a general one, which sets `needsDoc` to have the command's doc
 * shown. The general form also takes over when the command's own cannot show the given arguments.
 */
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

/** The command whose title a form takes. All joins share one form and title, as do all filters. */
export const familyOf = (name: string): string =>
  JOINS.includes(name) ? 'left_join' : Object.hasOwn(FILTER_ARITY, name) ? 'eq' : name;
