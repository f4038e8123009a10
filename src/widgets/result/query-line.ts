import type { TranslationBundle } from '@jupyterlab/translation';
import { downloadIcon, launchIcon, stopIcon, undoIcon } from '@jupyterlab/ui-components';
import { fill, h, iconButton, keepingFocus, keyed } from '../dom';
import type { QueryModel } from '../model/query-model';
import { queryButtons, queryCode } from '../query-bar';
import { downloadResult, notifyError } from '../transfer';

/** Under an inline result: the query that its clicks have built, and what can be done with it. */
export function queryLine(
  model: QueryModel,
  trans: TranslationBundle,
  { offers, showSteps }: { offers: HTMLElement; showSteps?: () => void }
): HTMLElement {
  const [code, buttons] = [h('span.lq-QueryLine-code'), h('span.lq-Buttons')];
  let drawn = '';
  const draw = (): void => {
    const { host } = model;
    const query = model.result?.query ?? model.query;
    const state = [query, !model.progress, model.canUndo, model.isCurrent].join();
    if (state === drawn) return;
    drawn = state;
    const download = iconButton(
      downloadIcon,
      trans.__('Download'),
      () => downloadResult(download, model, trans).catch(notifyError),
      !model.isCurrent
    );
    const undo = iconButton(undoIcon, trans.__('Undo the last step'), () => model.undo());
    const enlarge = iconButton(launchIcon, trans.__('Open the result in the main area'), () =>
      host.openInMainArea?.(query)
    );
    fill(code, queryCode(query));
    keepingFocus(buttons, () =>
      fill(
        buttons,
        model.progress && iconButton(stopIcon, trans.__('Cancel'), () => model.cancel()),
        model.canUndo && keyed('undo', undo),
        ...queryButtons(query, { insertCell: host.insertCell, openInExplorer: showSteps }, trans),
        host.openInMainArea && keyed('enlarge', enlarge),
        keyed('download', download)
      )
    );
  };
  model.changed.connect(draw);
  draw();
  return h('div.lq-QueryLine', {}, code, offers, buttons);
}
