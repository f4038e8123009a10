import type { TranslationBundle } from '@jupyterlab/translation';
import { closeIcon } from '@jupyterlab/ui-components';
import { UUID } from '@lumino/coreutils';
import type { CommandInfo } from '../../protocol/comm';
import { fill, h, iconButton } from '../dom';
import { entriesOf, search, type Entry } from './catalogue';

/** A searchable list of steps. The focus stays in the search box, and the arrows move in the list. */
export function stepPicker(
  commands: readonly CommandInfo[],
  trans: TranslationBundle,
  onPick: (entry: Entry) => void,
  onCancel: () => void
): HTMLElement {
  const entries = entriesOf(commands, trans);
  const id = `lq-${UUID.uuid4()}`;
  const list = h('div.lq-Picker-list', { id, role: 'listbox', 'aria-label': trans.__('Steps') });
  const hint = h('p.lq-Picker-hint.lq-Muted', { id: `${id}-hint` });
  let [found, options, active]: [Entry[], HTMLElement[], number] = [[], [], 0];

  const activate = (index: number): void => {
    options[active]?.setAttribute('aria-selected', 'false');
    active = index;
    options[active]?.setAttribute('aria-selected', 'true');
    input.setAttribute('aria-activedescendant', options[active]?.id ?? '');
    hint.textContent = hint.title =
      found[active]?.command.doc.replaceAll('`', '') ??
      trans.__('No step matches. Define your own in a cell with lq.command(…).');
  };
  const optionOf = (entry: Entry, index: number): HTMLElement =>
    h(
      'div.lq-Picker-option',
      {
        id: `${id}-${index}`,
        role: 'option',
        'aria-selected': false,
        onclick: () => onPick(entry),
        onpointermove: () => activate(index)
      },
      h('span.lq-Ellipsis', {}, entry.title),
      h('code.lq-Muted', {}, entry.command.name)
    );
  const draw = (): void => {
    const isAll = input.value.trim() === '';
    found = isAll ? entries : search(entries, input.value);
    options = found.map(optionOf);
    const groupOf = (name: string): HTMLElement =>
      h(
        'div',
        { role: 'group', 'aria-label': name },
        h('div.lq-Caption', { 'aria-hidden': true }, name),
        ...options.filter((_, index) => found[index].group === name)
      );
    fill(list, ...(isAll ? [...new Set(found.map(({ group }) => group))].map(groupOf) : options));
    list.hidden = found.length === 0;
    list.scrollTop = 0;
    input.setAttribute('aria-expanded', String(!list.hidden));
    activate(0);
  };
  const onkeydown = (event: KeyboardEvent): void => {
    const move = { ArrowDown: 1, ArrowUp: -1, PageDown: 8, PageUp: -8 }[event.key];
    if (found.length === 0 || event.isComposing || (!move && event.key !== 'Enter')) return;
    event.preventDefault();
    if (!move) return onPick(found[active]);
    activate(Math.max(0, Math.min(found.length - 1, active + move)));
    options[active].scrollIntoView({ block: 'nearest' });
  };
  const input = h('input.lq-Input', {
    role: 'combobox',
    placeholder: trans.__('Search: sort, merge, mutate…'),
    'aria-label': trans.__('Search steps'),
    'aria-controls': id,
    'aria-describedby': hint.id,
    'aria-autocomplete': 'list',
    spellcheck: 'false',
    oninput: draw,
    onkeydown
  });
  draw();
  return h(
    'div.lq-Picker',
    {},
    h('div.lq-Line', {}, input, iconButton(closeIcon, trans.__('Cancel'), onCancel)),
    list,
    hint
  );
}
