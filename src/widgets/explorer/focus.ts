import type { QueryModel } from '../model/query-model';

/**
 * Redrawing can take the focused control away. After each change, this gives the focus to the
 * control that replaced it, else to the grid or the steps. It stops when `signal` is aborted.
 */
export function keepFocusIn(root: HTMLElement, model: QueryModel, signal: AbortSignal): void {
  let last: HTMLElement | undefined;
  const note = ({ target }: Event): void => {
    const element = target as HTMLElement;
    // Our menus and popups lie outside `root`, but using one does not count as leaving it.
    if (!element.closest?.('.lm-Menu, .lq-Popup'))
      last = root.contains(element) ? element : undefined;
  };
  for (const type of ['focusin', 'pointerdown'])
    document.addEventListener(type, note, { capture: true, signal });
  const restore = (): void => {
    if (!last || document.activeElement !== document.body || last.offsetParent) return;
    const same = `[data-key="${CSS.escape(last.dataset.key ?? '')}"]:enabled`;
    const wasInGrid = last.closest('.lq-Grid, .lq-Header') !== null;
    const selectors = [
      same,
      ...(wasInGrid ? ['.lq-Grid'] : []),
      '.lq-Step.lq-mod-current .lq-Step-label',
      '.lq-Steps-add'
    ];
    const candidates = selectors.map(selector => root.querySelector<HTMLElement>(selector));
    candidates.find(element => element?.offsetParent)?.focus({ preventScroll: true });
  };
  // A grid draws its headers in the frame after it appears.
  model.changed.connect(() => requestAnimationFrame(() => requestAnimationFrame(restore)));
}
