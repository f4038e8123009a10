import { caretLeftIcon } from '@jupyterlab/ui-components';
import type { CommandInfo } from '../../protocol/comm';
import { formatCount, fill, h, iconButton, textButton } from '../dom';
import { tableOf, type Outcome } from '../model/run';
import { isUserCommand, titleOf } from './catalogue';
import type { Cleaning } from './cleaning';
import { hasEffects } from './effects';
import { familyOf, formFor } from './forms';
import type { FormContext } from './forms/form';
import { actionsOf } from './links';

const DEBOUNCE_MS = 300;

interface StepFormOptions {
  readonly command: CommandInfo;
  readonly tokens: string[];
  readonly cleaning?: Cleaning;
  readonly submitLabel: string;
  onSubmit(steps: string[]): void;
  onCancel(): void;
  /** Go back to the list of steps. */
  onBack?: () => void;
}

/**
 * A step's form, with its title and buttons. Each edit is previewed as a trial of the model, and
 * the step is submitted only if it works. A step with side effects is previewed only on request.
 */
export function stepForm(
  context: FormContext,
  { command, tokens, cleaning, submitLabel, onSubmit, onCancel, onBack }: StepFormOptions
): HTMLElement {
  const { model, trans, closed } = context;
  const fields = formFor(command, tokens, context, cleaning);
  const family = model.commands.find(({ name }) => name === familyOf(command.name));
  const title =
    cleaning?.title ??
    titleOf(fields.needsDoc || isUserCommand(command) ? command : (family ?? command), trans);
  const problems = h('div.lq-StepForm-problems');
  const status = h('span.lq-Muted.lq-StepForm-status', { role: 'status' });
  let tried: { action: string; outcome: Promise<Outcome | undefined> } | undefined;
  let timer = 0;

  const current = (): string | undefined => {
    const action = fields.action();
    return node.querySelector(':invalid') ? undefined : action;
  };
  const report = ({ failure, result }: Outcome): void => {
    fill(problems, failure && h('div.lq-Error', { role: 'alert', tabindex: 0 }, failure.message));
    const rows = tableOf(result)?.rowCount;
    const size = rows === undefined ? '' : trans._n('%2 row', '%2 rows', rows, formatCount(rows));
    fill(status, result && (size ? trans.__('Preview: %1', size) : trans.__('Preview')));
  };
  const preview = (action: string): Promise<Outcome | undefined> => {
    if (tried?.action === action) return tried.outcome;
    fill(status, trans.__('Running…'));
    const outcome = model.trial.run(context.extend(action)).then(found => {
      if (tried?.outcome !== outcome) return undefined;
      if (!found || found.failure) tried = undefined;
      report(found ?? { steps: [] });
      return found;
    });
    tried = { action, outcome };
    return outcome;
  };
  const hasSideEffects = (action: string): boolean =>
    hasEffects(context.extend(action), model.commands);
  const updatePreview = (): void => {
    const action = current();
    if (action !== undefined && !hasSideEffects(action)) return void preview(action);
    tried = undefined;
    model.trial.end();
    fill(problems);
    fill(status, action !== undefined && textButton(trans.__('Preview'), () => preview(action)));
  };
  const schedulePreview = ({ target }: Event): void => {
    const isClick = (target as Element).matches('select, [type=checkbox]');
    clearTimeout(timer);
    timer = window.setTimeout(updatePreview, isClick ? 0 : DEBOUNCE_MS);
  };
  const submit = async (): Promise<void> => {
    clearTimeout(timer);
    const action = current();
    if (action === undefined) return fill(status, trans.__('Not complete yet'));
    // A step that has effects must run only once.
    const works = hasSideEffects(action) || (await preview(action))?.result;
    if (works && !closed.aborted) onSubmit(actionsOf(action));
  };
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    void submit();
  };
  const doc = command.doc.replaceAll('`', '');
  const node = h(
    'form.lq-StepForm',
    { onsubmit, oninput: schedulePreview, onchange: schedulePreview, 'aria-label': title },
    h(
      'div.lq-Line.lq-StepForm-title',
      {},
      onBack && iconButton(caretLeftIcon, trans.__('Choose another step'), onBack),
      h('h3.lq-Ellipsis', { title: doc }, title)
    ),
    h(
      'div.lq-Form.lq-StepForm-body',
      {},
      fields.node,
      fields.needsDoc && doc !== '' && h('p.lq-Muted', {}, doc)
    ),
    problems,
    h(
      'div.lq-Line.lq-StepForm-buttons',
      {},
      status,
      textButton(trans.__('Cancel'), onCancel),
      h('button.lq-Button.lq-mod-accept', { type: 'submit' }, submitLabel)
    )
  );
  closed.addEventListener('abort', () => clearTimeout(timer));
  updatePreview();
  return node;
}
