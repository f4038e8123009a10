import type { TranslationBundle } from '@jupyterlab/translation';
import { fill, h } from '../dom';
import type { QueryModel } from '../model/query-model';
import type { ExplorerHost } from './tokens';

/** Which kernel is in use, and how it is doing. */
export function kernelStatus(host: ExplorerHost, trans: TranslationBundle): HTMLElement {
  const node = h('div.lq-Kernel');
  const words = {
    none: trans.__('not started'),
    starting: trans.__('starting…'),
    idle: trans.__('ready'),
    busy: trans.__('busy'),
    restarting: trans.__('restarting…'),
    dead: trans.__('dead; run to restart'),
    disconnected: trans.__('reconnecting…')
  };
  const draw = (): void => {
    const name = host.notebook ?? trans.__('Own kernel');
    node.dataset.status = host.status;
    node.title = trans.__('Paths start at /%1', host.folder);
    fill(node, h('span.lq-Ellipsis', {}, name), h('span', {}, `· ${words[host.status]}`));
  };
  host.statusChanged.connect(draw);
  draw();
  return node;
}

/** A progress bar while a query runs, and its error if it fails. */
export function runStatus(
  model: QueryModel,
  host: ExplorerHost,
  trans: TranslationBundle
): HTMLElement {
  const bar = h('progress', { 'aria-label': trans.__('Progress') });
  const note = h('div.lq-Run-note.lq-Ellipsis');
  const error = h('div.lq-Error', { role: 'alert' });
  const draw = (): void => {
    const { progress, failure } = model;
    const { done, total, action, message } = progress ?? {};
    bar.style.visibility = progress ? 'visible' : 'hidden';
    if (done !== undefined && total) bar.value = done / total;
    else bar.removeAttribute('value');
    const isWaiting = !action && host.status !== 'idle';
    note.textContent = !progress
      ? ''
      : isWaiting
        ? trans.__('Waiting for the kernel…')
        : [!(progress.firstRows && message) && action, message].filter(Boolean).join(': ');
    if (error.textContent !== (failure?.message ?? '')) error.textContent = failure?.message ?? '';
    error.hidden = !failure;
  };
  model.changed.connect(draw);
  host.statusChanged.connect(draw);
  draw();
  return h('div.lq-Run', {}, bar, note, error);
}
