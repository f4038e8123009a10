// Small helpers for building elements. The widgets use these in place of a framework.
import type { LabIcon } from '@jupyterlab/ui-components';

type Child = Node | string | false | null | undefined;
type Attribute = string | number | boolean | undefined | ((event: never) => unknown);

/**
 * Makes an element from a selector such as `div.lq-Bar`. Attributes named `on…` are listeners.
 * Strings become text, never markup.
 */
export function h<K extends keyof HTMLElementTagNameMap>(
  selector: K | `${K}.${string}`,
  attributes: Record<string, Attribute> = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const [tag, ...classes] = selector.split('.');
  const element = document.createElement(tag as K);
  element.classList.add(...classes.filter(Boolean));
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function')
      element.addEventListener(name.slice(2), value as EventListener);
    else if (value !== undefined && (value !== false || name.startsWith('aria-')))
      element.setAttribute(name, String(value));
  }
  fill(element, ...children);
  return element;
}

/** Replaces an element's children. `false`, null and undefined are skipped, for `test && child`. */
export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(
    ...(children.filter(child => child || child === '') as (Node | string)[])
  );
}

export function iconOf(icon: LabIcon): HTMLElement {
  const holder = icon.element({ tag: 'span', className: 'lq-Icon' });
  holder.setAttribute('aria-hidden', 'true');
  return holder;
}

export function iconButton(
  icon: LabIcon,
  title: string,
  onclick: (event: MouseEvent) => unknown,
  disabled = false
): HTMLButtonElement {
  return h(
    'button.lq-IconButton',
    { type: 'button', title, 'aria-label': title, onclick, disabled },
    iconOf(icon)
  );
}

export function textButton(
  label: string,
  onclick: (event: MouseEvent) => unknown
): HTMLButtonElement {
  return h('button.lq-Button', { type: 'button', onclick }, label);
}

/** A labelled button that stays pressed. */
export function toggleButton(
  icon: LabIcon,
  label: string,
  isOn: boolean,
  onToggle: (isOn: boolean) => unknown
): HTMLButtonElement {
  const onclick = (): void => {
    const next = button.getAttribute('aria-pressed') !== 'true';
    button.setAttribute('aria-pressed', String(next));
    onToggle(next);
  };
  const attributes = { type: 'button', 'aria-label': label, 'aria-pressed': isOn, onclick };
  const button = h('button.lq-Toggle', attributes, iconOf(icon), h('span', {}, label));
  return button;
}

/** Redraw `container`, and put the focus back on the element with the same `data-key`. */
export function keepingFocus(container: HTMLElement, redraw: () => void): void {
  const active = document.activeElement as HTMLElement | null;
  const key = container.contains(active) ? active?.dataset.key : undefined;
  redraw();
  if (key !== undefined)
    container
      .querySelector<HTMLElement>(`[data-key="${CSS.escape(key)}"]`)
      ?.focus({ preventScroll: true });
}

/** Gives an element the `data-key` by which `keepingFocus` finds its replacement. */
export function keyed<T extends HTMLElement>(key: string, element: T): T {
  element.dataset.key = key;
  return element;
}

export const formatCount = (count: number): string => count.toLocaleString();

/** Waits while the pointer is pressed in a node. A button that is redrawn meanwhile loses its click. */
export async function untilReleased(node: HTMLElement): Promise<void> {
  while (node.matches(':active')) await new Promise(done => setTimeout(done, 30));
}
