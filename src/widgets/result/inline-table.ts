import type { Widget } from '@lumino/widgets';
import { TABLE_MIME, type MimeBundle, type TableOutput } from '../../protocol/outputs';
import { joinSteps } from '../../query/editing/edit';
import { shownText } from '../../query/editing/spelling';
import { fill, h, textButton } from '../dom';
import { QueryModel } from '../model/query-model';
import type { OutputOptions } from '../output-options';
import { queryLine } from './query-line';
import { ResultView } from './result-view';
import { bindUndoKeys } from './undo-keys';

/** A table in a notebook or template, with a model of its own. What clicks add survives a reload. */
export function inlineTable(
  bundle: MimeBundle,
  options: OutputOptions,
  createOther: (bundle: MimeBundle, options: OutputOptions) => Widget
): Widget {
  const { host, environment } = options;
  const { trans } = environment;
  const { query, view: id } = bundle[TABLE_MIME] as TableOutput;
  const model = new QueryModel(host, { query, bundle });
  const original = model.query;
  const offers = h('span.lq-CellOffer');
  const showSteps = host.showSteps && ((): void => host.showSteps!(model, view.node, true));
  const line = queryLine(model, trans, { offers, showSteps });
  const view = new ResultView(model, { ...options, queryLine: line }, createOther);
  for (const type of ['focusin', 'pointerdown'])
    view.node.addEventListener(type, () => host.showSteps?.(model, view.node, false), true);
  bindUndoKeys(view.node, model);
  view.disposed.connect(() => model.dispose());

  let hasRun = false;
  let offersRestoring = false;
  let drawn = '';
  /** Shows a button beside the query, or with no `run`, removes it. */
  const offer = (label: string, run?: () => unknown, title = ''): void => {
    if (label + title !== drawn)
      fill(offers, run && Object.assign(textButton(label, run), { title }));
    drawn = label + title;
  };
  model.succeeded.connect(() => {
    hasRun = true;
    const isChanged = joinSteps(model.steps) !== original;
    // Running the cell's own query again is no reason to forget the steps.
    if (offersRestoring && !isChanged) return;
    offersRestoring = false;
    host.cell?.remember(id, isChanged ? model.text : undefined);
    if (isChanged && host.cell?.holds(query))
      offer(trans.__('Update the cell'), () => host.cell?.update(query, model.steps));
    else offer('');
  });

  // Put back the steps from before a reload. If the kernel does not hold the table, it has not run
  // this notebook, and nothing may run unasked: the steps are then only offered.
  const restore = async (): Promise<void> => {
    const text = await host.cell?.recall(id);
    if (text === undefined) return;
    const isHeld = await host.client?.request('view', { view: id }).catch(() => null);
    if (hasRun || model.progress || view.isDisposed) return;
    offersRestoring = !isHeld;
    if (isHeld) await model.commit(text);
    else offer(trans.__('Restore my steps'), () => model.commit(text), shownText(text));
  };
  host.changed.connect(() => void restore(), view);
  void restore();
  return view;
}
