// `chart-builder/` makes a `chart` step by clicking. `spec.ts` converts between the step and a
// `ChartSpec`, `controls.ts` edits the spec, `fit.ts` suggests one, and this file draws it.
import { addBelowIcon, copyIcon, downloadIcon } from '@jupyterlab/ui-components';
import { Widget } from '@lumino/widgets';
import { messageOf } from '../../base/errors';
import type { TableSample } from '../../protocol/forms';
import { CHART_MIME, type ChartOutput, type MimeBundle } from '../../protocol/outputs';
import { joinSteps } from '../../query/editing/edit';
import { portableText } from '../../query/editing/spelling';
import { extendQuery } from '../../query/steps';
import { fill, h, iconButton, textButton } from '../dom';
import type { Environment } from '../host';
import { LatestRequest } from '../kernel-client';
import type { QueryModel } from '../model/query-model';
import { tableOf, type QueryResult } from '../model/run';
import { createOutput } from '../output';
import { queryCode } from '../query-bar';
import { hasEffects } from '../steps/effects';
import { copyText, downloadResult, notifyError } from '../transfer';
import { ChartControls } from './controls';
import { asKind, fittingChart } from './fit';
import { ChartGrammar, type ChartSpec } from './spec';

const DEBOUNCE_MS = 300;

/** The table that is drawn, and the query's own chart of it, if it ends in one. */
interface Subject {
  readonly query: string;
  readonly step?: string;
  readonly sample: TableSample;
  readonly grammar: ChartGrammar;
}

/**
 * Builds a chart of the model's table, and follows that table. It does nothing while it is hidden.
 */
export class ChartBuilder extends Widget {
  private readonly controls: ChartControls;
  private readonly plot = h('div.lq-ChartBuilder-plot');
  private readonly actions = h('div.lq-Line.lq-ChartBuilder-actions');
  private readonly sizes = new ResizeObserver(() => void this.follow());
  private readonly loads = new LatestRequest();
  private readonly drawings = new LatestRequest();
  private followed?: QueryResult | null = null;
  private subject?: Subject;
  private spec: ChartSpec = { kind: '', columns: [], options: {} };
  /** Whether the user chose the chart, which then stays for as long as its columns do. */
  private isChosen = false;
  private requestedQuery?: string;
  private output?: Widget;
  private timer = 0;

  constructor(
    private readonly model: QueryModel,
    private readonly environment: Environment
  ) {
    super();
    this.addClass('lq-ChartBuilder');
    this.node.setAttribute('role', 'region');
    this.node.setAttribute('aria-label', environment.trans.__('Chart builder'));
    this.controls = new ChartControls(environment.trans, kind => this.setKind(kind));
    const onEdit = ({ target }: Event): void => {
      const isTyped = (target as Element).matches('input:not([type=radio])');
      this.isChosen = true;
      clearTimeout(this.timer);
      if (isTyped) this.timer = window.setTimeout(() => void this.draw(), DEBOUNCE_MS);
      else void this.draw();
    };
    this.controls.node.addEventListener('change', onEdit);
    this.controls.node.addEventListener('input', event => {
      if (event.target instanceof HTMLInputElement && event.target.type !== 'radio') onEdit(event);
    });
    this.controls.node.hidden = true;
    this.node.append(
      h('div.lq-ChartBuilder-layout', {}, this.plot, this.controls.node),
      this.actions
    );
    this.sizes.observe(this.node);
    model.changed.connect(this.onModelChanged, this);
  }

  override dispose(): void {
    this.sizes.disconnect();
    this.loads.next();
    this.replaceChart();
    super.dispose();
  }

  private onModelChanged(): void {
    void this.follow();
  }

  /** If the model's result is new, fetch what the controls need to chart it. */
  private async follow(): Promise<void> {
    const { model } = this;
    const { trans } = this.environment;
    const result = model.isCurrent ? model.result : undefined;
    // While a step is tried or runs, the last chart stays.
    const isInterim = !result && (model.isTrial || model.progress);
    if (this.node.clientWidth === 0 || isInterim || result === this.followed) return;
    this.followed = result;
    const signal = this.loads.next();
    const steps = model.steps.slice(0, (model.selected ?? model.steps.length) + 1);
    const step = steps.at(-1)?.startsWith('chart-') ? steps.pop() : undefined;
    const view = tableOf(result)?.view;
    try {
      if (!result || !(view ?? step)) throw new Error(trans.__('A chart needs a table.'));
      await model.loadCommands();
      const client = await model.host.connect();
      const query = joinSteps(steps);
      const [{ chartKinds }, sample] = await Promise.all([
        client.request('vocabulary', {}, { signal }),
        client.request('sample', { query, view }, { signal })
      ]);
      const command = model.commands.find(({ name }) => name === 'chart')!;
      this.setSubject({ query, step, sample, grammar: new ChartGrammar(command, chartKinds) });
    } catch (error) {
      if (signal.aborted) return;
      this.subject = undefined;
      this.controls.node.hidden = true;
      this.replaceChart(h('p.lq-Empty', {}, messageOf(error)));
    }
  }

  /**
   * Start from the query's own chart, or else the user's if its columns remain, or else a
   * suggestion.
   */
  private setSubject(subject: Subject): void {
    const { grammar, sample, step, query } = (this.subject = subject);
    const names = sample.columns.map(({ name }) => name);
    const { columns, options } = this.spec;
    const own = step === undefined ? undefined : grammar.read(step, names);
    if (own || !this.isChosen || !columns.flat().every(name => names.includes(name))) {
      const fitting = fittingChart(sample);
      if (options.title) fitting.options.title = options.title;
      this.spec = own ?? fitting;
      this.isChosen = own !== undefined;
    }
    for (const [name, value] of Object.entries(this.spec.options))
      if (grammar.options[name]?.type === 'column' && !names.includes(value))
        delete this.spec.options[name];
    this.controls.node.hidden = false;
    this.controls.drawKinds(grammar, this.spec.kind);
    this.controls.drawFields(grammar, this.spec, names);
    this.requestedQuery = undefined;
    if (!hasEffects(query, this.model.commands)) return void this.draw();
    const label = this.environment.trans.__('Run the query again to draw it');
    this.replaceChart(
      h(
        'div.lq-Empty',
        {},
        textButton(label, () => this.draw())
      )
    );
  }

  private setKind(kind: string): void {
    const { grammar, sample } = this.subject!;
    this.spec = asKind(this.spec, kind, grammar.rolesOf(kind), sample);
    this.controls.drawFields(
      grammar,
      this.spec,
      sample.columns.map(({ name }) => name)
    );
  }

  private async draw(): Promise<void> {
    const { subject, model, environment } = this;
    if (!subject) return;
    const step = subject.grammar.write(this.spec);
    if (step === undefined)
      return this.replaceChart(
        h('p.lq-Empty', {}, environment.trans.__('Choose the columns to draw.'))
      );
    const query = extendQuery(subject.query, step);
    if (query === this.requestedQuery) return;
    this.requestedQuery = query;
    this.plot.setAttribute('aria-busy', 'true');
    const outcome = await model.runner.attempt(query, this.drawings.next()).catch(() => undefined);
    if (!outcome) return;
    const { result, failure } = outcome;
    if (!result) return this.replaceChart(h('div.lq-Error', { role: 'alert' }, failure?.message));
    this.output?.dispose();
    const options = { host: model.host, environment, isTrusted: false, fills: true };
    this.output = createOutput(this.withOwnWarnings(result.bundle), options);
    this.plot.removeAttribute('aria-busy');
    const { combined } = result.bundle[CHART_MIME] as ChartOutput;
    fill(
      this.plot,
      this.output.node,
      combined && h('p.lq-ChartBuilder-note', { role: 'note' }, combined)
    );
    this.drawActions(step, result);
  }

  /** Leaves out the warnings of earlier steps, which the table already shows. */
  private withOwnWarnings(bundle: MimeBundle): MimeBundle {
    const chart = bundle[CHART_MIME] as ChartOutput;
    const shown = tableOf(this.followed ?? undefined)?.warnings ?? [];
    const warnings = chart.warnings.filter(warning => !shown.includes(warning));
    return { ...bundle, [CHART_MIME]: { ...chart, warnings } };
  }

  /** Remove the chart and its buttons, cancel any drawing, and show `content` there. */
  private replaceChart(content?: HTMLElement): void {
    clearTimeout(this.timer);
    this.drawings.next();
    this.requestedQuery = undefined;
    this.output?.dispose();
    this.plot.removeAttribute('aria-busy');
    fill(this.plot, content);
    fill(this.actions);
  }

  /**
   * The buttons stay from one chart to the next, since a button that is redrawn loses focus and
   * clicks.
   */
  private drawActions(step: string, result: QueryResult): void {
    const code = Object.assign(queryCode(step), { title: portableText(result.query) });
    if (this.actions.firstChild) return this.actions.firstChild.replaceWith(code);
    const { model } = this;
    const { trans } = this.environment;
    const { insertCell } = model.host;
    /** A button acts on the controls as they are, even if the drawing is behind them. */
    const withCurrentChart = (act: (query: string, step: string) => unknown) => (): unknown => {
      const latest = this.subject?.grammar.write(this.spec);
      return latest && act(extendQuery(this.subject!.query, latest), latest);
    };
    const keep = (_: string, action: string): void => {
      const at = model.selected ?? model.steps.length - 1;
      // No step can follow a chart, so those after the selected one go. Undo brings them back.
      void model.commitSteps([...model.steps.slice(0, this.subject!.step ? at : at + 1), action]);
    };
    const download: HTMLElement = iconButton(
      downloadIcon,
      trans.__('Download the chart'),
      withCurrentChart(query =>
        downloadResult(download, { result: { ...result, query }, host: model.host }, trans).catch(
          notifyError
        )
      )
    );
    fill(
      this.actions,
      code,
      iconButton(
        copyIcon,
        trans.__("Copy the chart's query"),
        withCurrentChart(query => copyText(portableText(query)))
      ),
      insertCell &&
        iconButton(
          addBelowIcon,
          trans.__('Insert the chart as a cell'),
          withCurrentChart(query => insertCell(query))
        ),
      download,
      textButton(trans.__('Keep as a step'), withCurrentChart(keep))
    );
  }
}
