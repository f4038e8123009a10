import { InputDialog } from '@jupyterlab/apputils';
import type { TranslationBundle } from '@jupyterlab/translation';
import {
  addBelowIcon,
  copyIcon,
  downloadIcon,
  launchIcon,
  redoIcon,
  runIcon,
  saveIcon,
  stopIcon,
  undoIcon
} from '@jupyterlab/ui-components';
import { portableText, urlText } from '../../query/editing/spelling';
import { fill, h, iconButton, keepingFocus, keyed } from '../dom';
import type { Environment } from '../host';
import { starIcon } from '../icons';
import { urlFormButton } from '../query-bar';
import { copyText, downloadResult, notifyError, saveResult } from '../transfer';
import type { QueryModel } from '../model/query-model';
import type { QueryMemory } from '../model/memory';

/** Buttons to run and undo, and to send the query or its result somewhere else. */
export function toolbar(
  model: QueryModel,
  memory: QueryMemory,
  environment: Environment,
  { isInMainArea = false } = {}
): HTMLElement {
  const { trans } = environment;
  const node = h('div.lq-Toolbar', { role: 'toolbar', 'aria-label': trans.__('Query actions') });
  const { host } = model;
  let drawn = '';
  const draw = (): void => {
    const [isEmpty, isRunning, isShown] = [
      model.text.trim() === '',
      model.progress !== undefined,
      model.isCurrent
    ];
    const state = [isEmpty, isRunning, isShown, model.canUndo, model.canRedo].join();
    if (state === drawn) return;
    drawn = state;
    const download = iconButton(
      downloadIcon,
      trans.__('Download the result'),
      () => downloadResult(download, model, trans).catch(notifyError),
      !isShown
    );
    const buttons = [
      isRunning
        ? iconButton(stopIcon, trans.__('Cancel (Escape)'), () => model.cancel())
        : iconButton(runIcon, trans.__('Run (Enter)'), () => model.commit(), isEmpty),
      iconButton(undoIcon, trans.__('Undo'), () => model.undo(), !model.canUndo),
      iconButton(redoIcon, trans.__('Redo'), () => model.redo(), !model.canRedo),
      iconButton(
        addBelowIcon,
        trans.__('Insert as a cell'),
        () => insert(model).catch(notifyError),
        isEmpty
      ),
      iconButton(
        copyIcon,
        trans.__('Copy the query'),
        () => copyText(portableText(model.text.trim(), model.isCommand)),
        isEmpty
      ),
      urlFormButton(() => urlText(model.text.trim(), model.isCommand), trans, isEmpty),
      download,
      iconButton(
        saveIcon,
        trans.__('Save the result as a file'),
        () => saveResult(model, environment).catch(notifyError),
        !isShown
      ),
      iconButton(
        starIcon,
        trans.__('Add to favourites'),
        () => addFavourite(model, memory, trans),
        isEmpty
      ),
      !isInMainArea &&
        iconButton(
          launchIcon,
          trans.__('Open the result in the main area'),
          () => host.openInMainArea?.(model.result!.query),
          !isShown
        )
    ];
    keepingFocus(node, () =>
      fill(node, ...buttons.map((button, index) => button && keyed(String(index), button)))
    );
  };
  model.changed.connect(draw);
  draw();
  return node;
}

/**
 * Inserts the query as a cell. If that makes a new notebook, the panel moves to its kernel, which
 * does not hold the result yet, so the query runs again.
 */
async function insert(model: QueryModel): Promise<void> {
  const { host, result } = model;
  const { client } = host;
  await host.insertCell?.(model.text.trim());
  if (result && host.client !== client) await model.commit();
}

async function addFavourite(
  { text, folder }: QueryModel,
  memory: QueryMemory,
  trans: TranslationBundle
): Promise<void> {
  const { value: name } = await InputDialog.getText({
    title: trans.__('Name this query'),
    label: trans.__('Name'),
    required: true
  });
  if (name) memory.addFavourite({ query: text.trim(), folder, name });
}
