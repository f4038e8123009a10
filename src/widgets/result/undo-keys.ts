import type { QueryModel } from '../model/query-model';

/**
 * Binds Ctrl+Z and Ctrl+Y in a view to its query's history. The browser would otherwise undo the
 * last typing, wherever on the page that was.
 */
export function bindUndoKeys(root: HTMLElement, model: QueryModel): void {
  const onKey = (event: KeyboardEvent): void => {
    const key = event.key.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || event.altKey || !['z', 'y'].includes(key)) return;
    const field = 'input:not([type=checkbox], [type=radio]), textarea, [contenteditable=true]';
    if ((event.target as Element).closest(field)) return;
    event.preventDefault();
    event.stopPropagation();
    if (key === 'y' || event.shiftKey) model.redo();
    else model.undo();
  };
  root.addEventListener('keydown', onKey, true);
}
