import { Widget } from '@lumino/widgets';
import type { FirstRows } from '../../base/first-rows';
import { fill, h, textButton } from '../dom';
import { firstRowsView } from '../first-rows';
import type { Environment } from '../host';
import type { QueryModel } from '../model/query-model';
import { createOutput } from '../output';
import { ResultView } from './result-view';

/** Fills its parent with a model's result; or with first rows while a file loads, or what to do next. */
export class ResultArea extends Widget {
  private readonly view: ResultView;
  private readonly notice = h('div.lq-ResultArea-notice');
  private drawn: unknown = null;

  constructor(
    private readonly model: QueryModel,
    private readonly environment: Environment,
    /** Shown while there is no query. */
    private readonly welcome?: HTMLElement
  ) {
    super();
    this.addClass('lq-ResultArea');
    const options = { host: model.host, environment, isTrusted: false, fills: true };
    this.view = new ResultView(model, options, createOutput);
    this.node.append(this.notice, this.view.node);
    model.changed.connect(this.draw, this);
    this.draw();
  }

  override dispose(): void {
    this.view.dispose();
    super.dispose();
  }

  private draw(): void {
    const { result, progress, failure, text, isCurrent, isTrial } = this.model;
    // A file that is loaded again keeps its rows until the new ones are there.
    const firstRows = isCurrent ? undefined : progress?.firstRows;
    const stage = result || failure ? 'done' : progress ? 'running' : text ? 'unrun' : 'empty';
    this.toggleClass('lq-mod-stale', !!result && !isCurrent && !isTrial && !progress);
    const state = firstRows ?? stage;
    if (state === this.drawn) return;
    this.drawn = state;
    fill(this.notice, this.noticeOf(state));
    this.notice.hidden = state === 'done';
    this.view.node.hidden = firstRows !== undefined;
  }

  private noticeOf(state: FirstRows | string): HTMLElement | undefined {
    const { trans } = this.environment;
    if (typeof state !== 'string') return firstRowsView(state, trans);
    if (state === 'running') return h('p.lq-Empty.lq-mod-late', {}, trans.__('Loading…'));
    if (state !== 'unrun') return state === 'empty' ? this.welcome : undefined;
    const run = textButton(trans.__('Run the query'), () => this.model.commit());
    return h('div.lq-Empty', {}, run);
  }
}
