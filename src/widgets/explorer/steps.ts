import type { TranslationBundle } from '@jupyterlab/translation';
import { closeIcon, editIcon, moveDownIcon, moveUpIcon } from '@jupyterlab/ui-components';
import { isFilename } from '../../query/url-scanner';
import { decodeToken } from '../../query/token';
import { formatCount, fill, h, iconButton, keepingFocus, keyed } from '../dom';
import type { QueryModel } from '../model/query-model';
import { isLink, linkText, wordsOf } from '../steps/links';
import { StepEditor } from '../steps/step-editor';

/** The query as a list of actions. */
export class StepsView {
  readonly node: HTMLElement;
  private readonly list = h('ol.lq-Steps-list');
  private readonly editor: StepEditor;
  private drawn = '';

  constructor(
    private readonly model: QueryModel,
    private readonly trans: TranslationBundle
  ) {
    this.editor = new StepEditor(model, trans);
    this.node = h(
      'section.lq-Steps',
      { 'aria-label': trans.__('Steps') },
      this.list,
      this.editor.node
    );
    model.changed.connect(() => this.draw());
    this.draw();
  }

  /** Open the form for a new step, after the one being previewed. */
  add(name = ''): void {
    this.editor.add(name);
  }

  private draw(): void {
    const { steps, selected, failure } = this.model;
    const state = JSON.stringify([
      steps,
      selected,
      !failure,
      steps.map((_, index) => this.model.reportOf(index))
    ]);
    if (state === this.drawn) return;
    this.drawn = state;
    keepingFocus(this.list, () =>
      fill(this.list, ...steps.map((step, index) => this.row(step, index)))
    );
    this.list.hidden = steps.length === 0;
  }

  private row(step: string, index: number): HTMLElement {
    const { model, trans } = this;
    const isAction = !step.startsWith('-') && !isFilename(step);
    const [name, ...values] = isAction
      ? wordsOf(step)
      : [step.startsWith('-') ? step : decodeToken(step)];
    const shown = values.map(value =>
      h('span.lq-Step-value', {}, isLink(value) ? linkText(value) : decodeToken(value) || ' ')
    );
    const isCurrent = index === (model.selected ?? model.steps.length - 1);
    const hasFailed =
      model.failure?.position &&
      !model.reportOf(index) &&
      (index === 0 || model.reportOf(index - 1));
    const swap = (upper: number): void =>
      model.splice(upper, 2, model.steps[upper + 1], model.steps[upper]);
    const edit = (): void => this.editor.edit(index);
    const label = h(
      'button.lq-Step-label',
      {
        type: 'button',
        title: trans.__('Preview the data after this step'),
        'aria-current': isCurrent && 'step',
        onclick: () => model.select(index)
      },
      h('span.lq-Step-text', {}, h('span.lq-token-command', {}, name), ...shown),
      h('span.lq-Step-report', {}, hasFailed ? trans.__('failed') : this.report(index))
    );
    const buttons = [
      iconButton(editIcon, trans.__('Edit step %1', index + 1), edit, !isAction),
      iconButton(
        moveUpIcon,
        trans.__('Move step %1 up', index + 1),
        () => swap(index - 1),
        index === 0
      ),
      iconButton(
        moveDownIcon,
        trans.__('Move step %1 down', index + 1),
        () => swap(index),
        index === model.steps.length - 1
      ),
      iconButton(closeIcon, trans.__('Remove step %1', index + 1), () => model.splice(index, 1))
    ].map((button, at) => keyed(`${at}:${step}`, button));
    return h(
      `li.lq-Step.${isCurrent ? 'lq-mod-current' : ''}.${hasFailed ? 'lq-mod-failed' : ''}`,
      {},
      keyed(`label${index}`, label),
      h('span.lq-Buttons', {}, ...buttons)
    );
  }

  private report(index: number): string {
    const report = this.model.reportOf(index);
    if (!report) return '';
    const { trans } = this;
    const { rowCount, type, milliseconds, wasCached } = report;
    const time =
      milliseconds < 1000
        ? `${Math.max(1, Math.round(milliseconds))} ms`
        : `${(milliseconds / 1000).toFixed(1)} s`;
    const size =
      rowCount === undefined
        ? type
        : trans._n('%2 row', '%2 rows', rowCount, formatCount(rowCount));
    // For a table whose rows were not counted, leave out the size: "dataframe" would add nothing.
    return [
      ...(size === 'dataframe' ? [] : [size]),
      time,
      ...(wasCached ? [trans.__('cached')] : [])
    ].join(' · ');
  }
}
