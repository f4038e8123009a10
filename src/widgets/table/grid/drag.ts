/**
 * Follow the pointer until it is released, or Escape cancels. `holder` captures the pointer, so it
 * must be an element that stays while the drag causes redraws.
 */
export function drag(
  holder: HTMLElement,
  start: PointerEvent,
  onMove: (event: PointerEvent) => void,
  onEnd?: (isCancelled: boolean) => void
): void {
  const listening = new AbortController();
  const end = (isCancelled: boolean): void => {
    listening.abort();
    onEnd?.(isCancelled);
  };
  const onKey = (event: KeyboardEvent): void => {
    if (event.key !== 'Escape') return;
    event.stopPropagation();
    end(true);
  };
  const { signal } = listening;
  holder.setPointerCapture(start.pointerId);
  holder.addEventListener('pointermove', onMove, { signal });
  holder.addEventListener('pointerup', () => end(false), { signal });
  holder.addEventListener('lostpointercapture', () => end(true), { signal });
  window.addEventListener('keydown', onKey, { signal, capture: true });
}
