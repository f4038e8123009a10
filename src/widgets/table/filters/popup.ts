import { h } from '../../dom';

/** A small dialog under an element, with a form and then some buttons. Gives the function that closes it. */
export function openPopup(
  anchor: HTMLElement,
  label: string,
  form: { fields: HTMLElement; submitLabel: string; onSubmit(): void },
  ...items: (HTMLElement | false)[]
): () => void {
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    form.onSubmit();
  };
  const dialog: HTMLDialogElement = h(
    'dialog.lq-Popup.jp-ThemedContainer',
    {
      'aria-label': label,
      onclose: () => dialog.remove(),
      onclick: (event: Event) => event.target === dialog && dialog.close(),
      onkeydown: (event: Event) => event.stopPropagation(),
      oncontextmenu: (event: Event) => event.stopPropagation()
    },
    h(
      'form.lq-Form',
      { onsubmit },
      form.fields,
      h('button.lq-Button.lq-mod-accept', { type: 'submit' }, form.submitLabel)
    ),
    items.length > 0 && h('div.lq-Popup-items', {}, ...items)
  );
  document.body.append(dialog);
  dialog.showModal();
  const { left, bottom } = anchor.getBoundingClientRect();
  const within = (wanted: number, room: number): string =>
    `${Math.max(8, Math.min(wanted, room - 8))}px`;
  Object.assign(dialog.style, {
    left: within(left, innerWidth - dialog.offsetWidth),
    top: within(bottom + 2, innerHeight - dialog.offsetHeight)
  });
  return () => dialog.close();
}
