// Plain controls that the forms and the chart builder share. Each reports a change with a DOM event.
import type { TranslationBundle } from '@jupyterlab/translation';
import { addIcon, closeIcon } from '@jupyterlab/ui-components';
import { UUID } from '@lumino/coreutils';
import { fill, h, iconButton, iconOf } from '../dom';
import { LatestRequest } from '../kernel-client';

export type Choice = string | readonly [value: string, label: string];

export const announceChange = (node: Element): unknown =>
  node.dispatchEvent(new Event('change', { bubbles: true }));

export const capitalized = (text: string): string =>
  text.replace(/_/g, ' ').replace(/^./, letter => letter.toUpperCase());

export const focusFirst = (node: Element): void =>
  node.querySelector<HTMLElement>('.lq-Input, .cm-content, input')?.focus();

/** A control beside its label, which names it. */
export function labelled(label: string, control: HTMLElement, ...more: HTMLElement[]): HTMLElement {
  control.setAttribute('aria-label', label);
  return h('label.lq-Field', {}, h('span', {}, label), control, ...more);
}

export function section(label: string, ...children: (HTMLElement | false)[]): HTMLElement {
  return h(
    'div.lq-Form',
    { role: 'group', 'aria-label': label },
    h('div.lq-Caption', { 'aria-hidden': true }, label),
    ...children
  );
}

/** A drop-down list. A value that is not among the choices is added, so that nothing typed is lost. */
export function dropDown(
  choices: readonly Choice[],
  value: string,
  { blank, label, required }: { blank?: string; label?: string; required?: boolean } = {}
): HTMLSelectElement {
  const pairs = choices.map(choice => (typeof choice === 'string' ? [choice, choice] : choice));
  if (blank !== undefined) pairs.unshift(['', blank]);
  if (value !== '' && !pairs.some(([known]) => known === value)) pairs.push([value, value]);
  const select = h(
    'select.lq-Input',
    { 'aria-label': label, required },
    ...pairs.map(([known, text]) => h('option', { value: known }, text))
  );
  if (value !== '' || blank !== undefined) select.value = value;
  return select;
}

/** Drop-down lists for any number of values. A blank one always follows, for the next. */
export function growingList(
  choices: readonly Choice[],
  given: readonly string[],
  label: string,
  blank: string,
  trans: TranslationBundle
): { node: HTMLElement; values(): string[] } {
  const node = h('div.lq-Form');
  const selects = (): HTMLSelectElement[] => [...node.querySelectorAll('select')];
  const tidy = (): void => {
    if (selects().at(-1)?.value !== '') add('');
    selects().forEach((select, index, all) => {
      select.setAttribute('aria-label', index === 0 ? label : `${label} ${index + 1}`);
      (select.nextElementSibling as HTMLElement).hidden = index === all.length - 1;
    });
  };
  const add = (value: string): void => {
    const remove = (): void => {
      focusFirst(row.nextElementSibling!);
      row.remove();
      announceChange(node);
    };
    const row = h(
      'div.lq-Line',
      {},
      dropDown(choices, value, { blank }),
      iconButton(closeIcon, trans.__('Remove'), remove)
    );
    node.append(row);
  };
  given.forEach(add);
  tidy();
  node.addEventListener('change', tidy);
  return { node, values: () => selects().flatMap(select => select.value || []) };
}

/** Groups of controls that can be added and removed. For an added one, `make` gets no argument. */
export function repeatable<Given, Item extends { node: HTMLElement }>(
  given: readonly (Given | undefined)[],
  make: (given?: Given) => Item,
  addLabel: string,
  trans: TranslationBundle
): { node: HTMLElement; items: readonly Item[] } {
  const items: Item[] = [];
  const list = h('div.lq-Form.lq-Form-items');
  const add = (values?: Given): Item => {
    const item = make(values);
    const remove = (): void => {
      items.splice(items.indexOf(item), 1);
      row.remove();
      more.focus();
      announceChange(list);
    };
    const row = h(
      'div.lq-Form-item',
      {},
      item.node,
      iconButton(closeIcon, trans.__('Remove'), remove)
    );
    items.push(item);
    list.append(row);
    return item;
  };
  const onclick = (): void => {
    focusFirst(add().node);
    announceChange(list);
  };
  const more = h('button.lq-LinkButton', { type: 'button', onclick }, iconOf(addIcon), addLabel);
  given.forEach(values => add(values));
  return { node: h('div.lq-Form', {}, list, more), items };
}

/** A list of suggestions for an input, kept in step with what is typed. */
export function suggestionList(
  input: HTMLInputElement,
  find: (typed: string, signal: AbortSignal) => Promise<readonly string[]> | readonly string[]
): HTMLElement {
  const list = h('datalist', { id: `lq-${UUID.uuid4()}` });
  const latest = new LatestRequest();
  const refresh = async (): Promise<void> => {
    const signal = latest.next();
    const texts = await find(input.value, signal);
    if (!signal.aborted) fill(list, ...texts.map(value => h('option', { value })));
  };
  input.setAttribute('list', list.id);
  input.addEventListener('focus', () => void refresh());
  input.addEventListener('input', () => void refresh());
  return list;
}
