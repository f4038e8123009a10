import type { TranslationBundle } from '@jupyterlab/translation';
import { fill, h } from '../dom';
import type { QueryModel } from '../model/query-model';
import { failureNote } from '../result/notes';
import type { ExplorerHost } from './tokens';

/** Which kernel the side panel's own query uses, and how it is doing. */
export function kernelStatus(
  model: QueryModel,
  host: ExplorerHost,
  trans: TranslationBundle
): HTMLElement {
  const node = h('div.lq-Kernel');
  const words = {
    none: trans.__('not started'),
    starting: trans.__('starting…'),
    idle: trans.__('ready'),
    working: trans.__('working…'),
    busy: trans.__('busy'),
    restarting: trans.__('restarting…'),
    dead: trans.__('dead; run to restart'),
    disconnected: trans.__('reconnecting…')
  };
  const draw = (): void => {
    const name = host.notebook ?? trans.__('Own kernel');
    // A kernel reports "busy" only for cells, and stays "idle" while it answers our requests.
    const status = host.status === 'idle' && model.progress ? 'working' : host.status;
    node.dataset.status = status;
    node.title = trans.__('Paths start at /%1', host.folder);
    fill(node, h('span.lq-Ellipsis', {}, name), h('span', {}, `· ${words[status]}`));
  };
  host.statusChanged.connect(draw);
  model.changed.connect((_, change) => change === 'run' && draw());
  draw();
  return node;
}

/** A progress bar while a query runs, and its error if it fails. */
export function runStatus(model: QueryModel, trans: TranslationBundle): HTMLElement {
  const bar = h('progress', { 'aria-label': trans.__('Progress') });
  const note = h('div.lq-Run-note.lq-Ellipsis');
  const draw = (): void => {
    const { progress, host } = model;
    const { done, total, action, message } = progress ?? {};
    bar.style.visibility = progress ? 'visible' : 'hidden';
    if (done !== undefined && total) bar.value = done / total;
    else bar.removeAttribute('value');
    const kernel = host.client?.kernel;
    // Lumino ignores a connection that already exists, so this can run at every draw.
    if (progress) kernel?.statusChanged.connect(draw, model);
    const isWaiting = !action && kernel?.status !== 'idle';
    note.textContent = !progress
      ? ''
      : isWaiting
        ? trans.__('Waiting for the kernel…')
        : [!(progress.firstRows && message) && action, message].filter(Boolean).join(': ');
  };
  model.changed.connect(draw);
  draw();
  return h('div.lq-Run', {}, bar, note, failureNote(model, trans));
}
