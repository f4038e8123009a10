// `workbench/` is the full-size view. A `Workbench` lays out the views of one model, and a
// `WorkbenchPage` (`page.ts`) is the tab that holds one for each table of a file.
import { listIcon } from '@jupyterlab/ui-components';
import { Widget } from '@lumino/widgets';
import { ChartBuilder } from '../chart-builder/chart-builder';
import { h, toggleButton } from '../dom';
import { QueryEditor } from '../explorer/editor';
import { keepFocusIn } from '../explorer/focus';
import { runStatus } from '../explorer/status';
import { StepsView } from '../explorer/steps';
import { toolbar } from '../explorer/toolbar';
import type { Environment } from '../host';
import { chartIcon, followIcon } from '../icons';
import { FileWatch } from '../model/file-watch';
import type { QueryMemory } from '../model/memory';
import type { QueryModel } from '../model/query-model';
import { ResultArea } from '../result/result-area';
import { bindUndoKeys } from '../result/undo-keys';

/** One query at full size: its result, and beside that its text and steps. It owns the model. */
export class Workbench extends Widget {
  private readonly area: ResultArea;
  private readonly chart: ChartBuilder;
  private readonly editor: QueryEditor;
  private readonly lifetime = new AbortController();

  constructor(
    readonly model: QueryModel,
    environment: Environment,
    memory: QueryMemory
  ) {
    super();
    this.addClass('lq-Workbench');
    this.node.tabIndex = -1;
    const { trans } = environment;
    this.area = new ResultArea(model, environment);
    this.editor = new QueryEditor(model, trans);
    const steps = new StepsView(model, trans);
    const side = h('div.lq-Workbench-side', {}, this.editor.node, steps.node);
    const showsSteps = this.stepsButton(side, trans.__('Steps'));

    this.chart = new ChartBuilder(model, environment);
    this.chart.hide();
    const showsChart = toggleButton(chartIcon, trans.__('Chart'), false, isOn =>
      this.chart.setHidden(!isOn)
    );

    const watch = FileWatch.of(model);
    const follows = toggleButton(
      followIcon,
      trans.__('Follow'),
      false,
      isOn => (watch.follows = isOn)
    );
    follows.title = trans.__('Reload each time the file changes');
    watch.changed.connect(() => follows.setAttribute('aria-pressed', String(watch.follows)));

    const bar = toolbar(model, memory, environment, { isInMainArea: true });
    this.node.append(
      h('div.lq-Workbench-bar', {}, showsSteps, showsChart, follows, bar),
      runStatus(model, trans),
      h('div.lq-Workbench-body', {}, side, this.area.node, this.chart.node)
    );
    this.node.addEventListener('keydown', event => {
      if (event.key === 'Escape' && model.progress) model.cancel();
    });
    // Pass the focus on to the grid, once there is one.
    model.changed.connect((_, change) => {
      if (change === 'run' && document.activeElement === this.node) this.focus();
    });
    bindUndoKeys(this.node, model);
    keepFocusIn(this.node, model, this.lifetime.signal);
    memory.record(model);
  }

  focus(): void {
    if (document.activeElement !== this.node && this.node.contains(document.activeElement)) return;
    (this.area.node.querySelector<HTMLElement>('[role=grid]') ?? this.node).focus();
  }

  override dispose(): void {
    this.lifetime.abort();
    this.area.dispose();
    this.chart.dispose();
    this.editor.dispose();
    this.model.dispose();
    this.node.remove();
    super.dispose();
  }

  /** The button that shows and hides the steps. They also hide while the side panel shows them. */
  private stepsButton(side: HTMLElement, label: string): HTMLElement {
    let isWanted = true;
    const show = (isShown: boolean): void => {
      side.hidden = !isShown;
      button.setAttribute('aria-pressed', String(isShown));
    };
    const button = toggleButton(listIcon, label, true, isOn => show((isWanted = isOn)));
    this.model.inPanel.connect((_, isInPanel) => {
      // Do not hide the steps in the middle of a click, or while they have the focus or a form.
      const isInUse = this.node.matches(':active') || side.matches(':focus-within, :has(form)');
      if (!isInPanel || !isInUse) show(isWanted && !isInPanel);
    });
    return button;
  }
}
