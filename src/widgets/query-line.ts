import type { TranslationBundle } from '@jupyterlab/translation';
import { downloadIcon, stopIcon, undoIcon } from '@jupyterlab/ui-components';
import { fill, h, iconButton, keepingFocus, keyed } from './dom';
import type { QueryModel } from './model/query-model';
import { queryButtons, queryCode } from './query-bar';
import { downloadResult, notifyOf } from './transfer';

/** Under an inline result: the query that its clicks have built, and what can be done with it. */
export function queryLine(model: QueryModel, trans: TranslationBundle): HTMLElement {
  const node = h('div.lq-QueryLine');
  let drawn = '';
  const draw = (): void => {
    const query = model.result?.query ?? model.query;
    const state = [query, !model.progress, model.canUndo, model.isCurrent].join();
    if (state === drawn) return;
    drawn = state;
    const download = iconButton(
      downloadIcon,
      trans.__('Download'),
      () => downloadResult(download, model, trans).catch(notifyOf),
      !model.isCurrent
    );
    const buttons = [
      model.progress && iconButton(stopIcon, trans.__('Cancel'), () => model.cancel()),
      model.canUndo &&
        keyed(
          'undo',
          iconButton(undoIcon, trans.__('Undo the last step'), () => model.undo())
        ),
      ...queryButtons(query, model.host, trans),
      keyed('download', download)
    ];
    keepingFocus(node, () => fill(node, queryCode(query), h('span.lq-Buttons', {}, ...buttons)));
  };
  model.changed.connect(draw);
  draw();
  return node;
}
