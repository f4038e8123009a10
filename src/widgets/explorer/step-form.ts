import type { TranslationBundle } from '@jupyterlab/translation';
import type { CommandInfo } from '../../protocol/comm';
import { joinSteps } from '../../query/editing/edit';
import { splitSpan } from '../../query/scanner';
import { extendQuery } from '../../query/steps';
import { fill, h, textButton } from '../dom';
import { argumentFields, type Fields } from './argument-fields';
import type { FieldContext } from './fields';
import type { QueryModel } from '../model/query-model';

interface StepFormOptions {
  readonly model: QueryModel;
  readonly trans: TranslationBundle;
  /** Where the step is, or will go. */
  readonly index: number;
  /** The action to start from: one being edited, or just a command's name. */
  readonly action: string;
  readonly submitLabel: string;
  onSubmit(action: string): void;
  onCancel(): void;
}

export function wordsOf(action: string): string[] {
  return splitSpan(action, { start: 0, end: action.length }, '-').map(({ start, end }) =>
    action.slice(start, end)
  );
}

/** Commands by family, with the user's own first. */
export function byModule(commands: readonly CommandInfo[]): [string, CommandInfo[]][] {
  const own = commands.filter(command => !command.example || command.module === 'Your commands');
  const modules = [...new Set([...own, ...commands].map(command => command.module))];
  return modules.map(module => [module, commands.filter(command => command.module === module)]);
}

/** Choose a command and fill in its arguments. Nobody has to type an escape. */
export function stepForm({
  model,
  trans,
  index,
  action,
  submitLabel,
  onSubmit,
  onCancel
}: StepFormOptions): HTMLElement {
  const before = model.steps.slice(0, index);
  const input = joinSteps(before);
  const context: FieldContext = {
    model,
    trans,
    async complete(partial, signal) {
      const query = extendQuery(input, partial);
      const ask = async (): Promise<{ text: string }[]> =>
        (
          await (
            await model.host.connect()
          ).request('complete', { query, offset: query.length }, { signal })
        ).suggestions;
      return ask().catch(() => []);
    }
  };
  const [name, ...tokens] = wordsOf(action);
  const namespaces = [
    'root',
    ...wordsOf(before.findLast(step => step.startsWith('ns-')) ?? '').slice(1)
  ];
  const inputType = model.reportOf(index - 1)?.type;
  const suits = ({ state_argument: takes, attributes }: CommandInfo): boolean =>
    namespaces.includes(attributes.ns) &&
    (index === 0 ? !takes : !!takes && (!takes.type || !inputType || takes.type === inputType));
  const commands = model.commands.filter(command => command.name === name || suits(command));

  const groups = byModule(commands).map(([label, members]) =>
    h(
      'optgroup',
      { label },
      ...members.map(command => h('option', { value: command.name }, optionText(command)))
    )
  );
  const picker = h(
    'select.lq-Input',
    { required: true },
    h('option', { value: '' }, trans.__('Choose…')),
    ...groups
  );
  const details = h('div.lq-Form');
  let fields: Fields | undefined;
  const update = (given: string[]): void => {
    const command = commands.findLast(known => known.name === picker.value);
    fields = command && argumentFields(command, given, context);
    fill(details, command?.doc && h('p.lq-Muted', {}, command.doc), fields?.node);
  };
  picker.value = name;
  picker.addEventListener('change', () => update([]));
  update(tokens);

  const onsubmit = (event: Event): void => {
    event.preventDefault();
    onSubmit([picker.value, ...(fields?.tokens() ?? [])].join('-'));
  };
  const onkeydown = (event: KeyboardEvent): void => {
    if (event.key !== 'Escape') return;
    event.stopPropagation();
    onCancel();
  };
  return h(
    'form.lq-Form.lq-StepForm',
    { onsubmit, onkeydown, 'aria-label': submitLabel },
    h('label.lq-Field', {}, h('span', {}, trans.__('Command')), picker),
    details,
    h(
      'div.lq-Form-buttons',
      {},
      textButton(trans.__('Cancel'), onCancel),
      h('button.lq-Button.lq-mod-accept', { type: 'submit' }, submitLabel)
    )
  );
}

function optionText({ name, doc }: CommandInfo): string {
  const summary = doc.split(/\.(\s|$)/)[0];
  return summary ? `${name} – ${summary.length > 60 ? `${summary.slice(0, 60)}…` : summary}` : name;
}
