import { UUID } from '@lumino/coreutils';
import { isCut } from '../../../protocol/outputs';
import type { ColumnSummary, Histogram, ValueCount } from '../../../protocol/summaries';
import { amongValues, conditionsOn, filtering, valuesIn } from '../../../query/editing/filters';
import { withinBounds } from '../../../query/editing/filters';
import { formatCount, fill, h } from '../../dom';
import type { TableContext } from '../context';
import { drag } from '../grid/drag';
import type { ShownSummary } from '../summaries';
import { axisLabels, percent } from '../text';
import { valueLabel } from '../value-text';

/**
 * How long the pointer rests on a summary before its breakdown is fetched, so that passing is free.
 */
const HOVER_DELAY_MS = 120;

const indexRange = (one: number, other: number): number[] =>
  Array.from({ length: Math.abs(one - other) + 1 }, (_, at) => Math.min(one, other) + at);

/** A column's histogram or top values. A click, a drag or the keys choose some of them as a filter. */
export class SummaryView {
  readonly node = h('div.lq-Summary');
  private readonly list: HTMLElement;
  private readonly foot = h('div.lq-Header-line');
  private readonly id = `lq-${UUID.uuid4()}`;
  private shown?: ShownSummary;
  private values: ValueCount[] = [];
  /** The indexes of the bins or values in which the column's filter keeps some rows. */
  private kept: number[] = [];
  /** The ends of the choice being made: where it started, and where the pointer or the keys are. */
  private anchor = 0;
  private cursor = 0;
  private isChoosing = false;
  private hoverTimer = 0;

  constructor(
    private readonly name: string,
    private readonly context: TableContext
  ) {
    const prepare = (): void => context.model.summaries.prefetchBreakdown(name);
    this.list = h('div', {
      role: 'listbox',
      tabindex: 0,
      'aria-multiselectable': true,
      'aria-label': context.trans.__('Choose values of %1', name),
      onpointerenter: () => (this.hoverTimer = window.setTimeout(prepare, HOVER_DELAY_MS)),
      onpointerleave: () => clearTimeout(this.hoverTimer),
      onpointerdown: (event: PointerEvent) => this.onPointer(event),
      onkeydown: (event: KeyboardEvent) => this.onKey(event),
      onblur: () => this.cancelChoice()
    });
    this.node.append(this.list, this.foot);
  }

  update(shown: ShownSummary): void {
    if (shown === this.shown) return;
    this.shown = shown;
    const { histogram } = shown.summary;
    this.node.classList.toggle('lq-mod-stale', shown.isStale);
    this.list.className = histogram ? 'lq-Summary-bars' : 'lq-Summary-values';
    this.list.setAttribute('aria-orientation', histogram ? 'horizontal' : 'vertical');
    const items = histogram ? this.bars(histogram) : this.lines(shown.summary);
    items.forEach((item, index) => {
      item.id = `${this.id}-${index}`;
      item.setAttribute('role', 'option');
      item.setAttribute('aria-selected', String(this.kept.includes(index)));
    });
    fill(this.list, ...items);
    this.list.hidden = items.length === 0;
    this.moveTo(this.cursor);
  }

  private get histogram(): Histogram | undefined {
    return this.shown?.summary.histogram;
  }

  private bars({ counts, kept, bins, isClosed, min, max }: Histogram): HTMLElement[] {
    const { trans } = this.context;
    const some = counts.flatMap((_, bin) => (kept?.[bin] ? bin : []));
    this.kept = some.length > 0 ? indexRange(some[0], some.at(-1)!) : [];
    const chosen = indexRange(this.anchor, this.cursor);
    if (this.isChoosing) this.kept = chosen;
    const ends = this.isChoosing
      ? axisLabels(bins[chosen[0]].from, bins[chosen.at(-1)!].to ?? max)
      : axisLabels(min, max);
    fill(this.foot, ...ends.map(end => h('span', {}, end)));
    this.foot.title = trans.__('From %1 to %2', min, max);
    const tallest = Math.max(...counts);
    const height = (count: number): string => `${count && Math.max(5, (100 * count) / tallest)}%`;
    return counts.map((count, bin) => {
      const { from, to = max } = bins[bin];
      const range =
        from === to
          ? from
          : isClosed
            ? trans.__('%1 to %2', from, to)
            : trans.__('%1 to under %2', from, to);
      const title = `${range}: ${trans._n('%2 row', '%2 rows', count, formatCount(count))}`;
      const style = `--lq-all:${height(count)};--lq-kept:${height(kept?.[bin] ?? count)}`;
      return h('span', { title, 'aria-label': title, style });
    });
  }

  private lines({ top, rows }: ColumnSummary): HTMLElement[] {
    const { trans } = this.context;
    const { values = [], distinct = 0 } = top ?? {};
    const hasMore = distinct > values.length;
    this.values = hasMore ? values.slice(0, values[0].count > 1 ? 2 : 0) : values;
    this.kept = this.values.flatMap(({ kept }, index) => (kept ? index : []));
    fill(this.foot, hasMore && trans.__('%1 distinct', formatCount(distinct)));
    return this.values.map(({ value, count, kept }) =>
      h(
        `div.lq-Header-line.lq-Summary-value.${kept === 0 ? 'lq-mod-out' : ''}`,
        { style: `--lq-share:${(100 * count) / rows}%` },
        valueLabel(value, trans),
        h('span', { title: formatCount(count) }, percent(count, rows))
      )
    );
  }

  private moveTo(index: number): void {
    const items = [...this.list.children];
    this.cursor = Math.max(0, Math.min(items.length - 1, index));
    this.anchor = Math.max(0, Math.min(items.length - 1, this.anchor));
    items.forEach((item, at) => item.classList.toggle('lq-mod-current', at === this.cursor));
    this.list.setAttribute('aria-activedescendant', `${this.id}-${this.cursor}`);
  }

  private itemAt({ clientX, clientY }: PointerEvent): number {
    const { left, top, width, height } = this.list.getBoundingClientRect();
    const share = this.histogram ? (clientX - left) / width : (clientY - top) / height;
    const count = this.list.childElementCount;
    return Math.max(0, Math.min(count - 1, Math.floor(share * count)));
  }

  private onPointer(event: PointerEvent): void {
    if (event.button !== 0) return;
    const [at, kept] = [this.itemAt(event), this.kept];
    const widens = event.shiftKey || event.ctrlKey || event.metaKey;
    const farEnd = at - kept[0] < kept.at(-1)! - at ? kept.at(-1) : kept[0];
    const isOnEdge = at === kept[0] || at === kept.at(-1);
    this.anchor = (this.histogram && widens ? farEnd : undefined) ?? at;
    this.extendTo(at);
    const onMove = (move: PointerEvent): void => {
      const to = this.itemAt(move);
      if (to === this.cursor) return;
      // A drag from a brush's edge moves that edge.
      if (this.histogram && isOnEdge) this.anchor = farEnd!;
      this.context.model.summaries.prefetchBreakdown(this.name);
      this.extendTo(to);
    };
    drag(this.list, event, onMove, isCancelled =>
      isCancelled ? this.cancelChoice() : this.apply(kept, widens)
    );
  }

  private onKey(event: KeyboardEvent): void {
    const { key, shiftKey, ctrlKey, metaKey } = event;
    const moves = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1, Home: -99, End: 99 };
    const move = moves[key as keyof typeof moves];
    if (move && shiftKey) {
      this.context.model.summaries.prefetchBreakdown(this.name);
      this.extendTo(this.cursor + move);
    } else if (move) {
      this.cancelChoice();
      this.moveTo(this.cursor + move);
      this.anchor = this.cursor;
    } else if (key === 'Enter' || key === ' ') {
      const kept = this.isChoosing ? [] : this.kept;
      this.extendTo(this.cursor);
      this.apply(kept, shiftKey || ctrlKey || metaKey);
    } else if (key === 'Delete' || key === 'Backspace') {
      this.cancelChoice();
      this.context.change(filtering(this.name, []));
    } else if (key === 'Escape' && this.isChoosing) this.cancelChoice();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  private extendTo(index: number): void {
    this.moveTo(index);
    this.isChoosing = true;
    const keys = indexRange(this.anchor, this.cursor).map(at =>
      this.histogram ? String(at) : this.values[at].value
    );
    this.context.model.summaries.preview(this.name, keys);
  }

  private cancelChoice(): void {
    if (!this.isChoosing) return;
    this.isChoosing = false;
    this.context.model.summaries.endPreview();
  }

  /**
   * Turn the choice into the column's filter. Choosing the only kept item again clears the filter.
   * @param widens Whether a modifier key was held, to add to the values that are already chosen.
   */
  private apply(kept: number[], widens: boolean): void {
    const { histogram, name, context } = this;
    const { summaries, steps } = context.model;
    const chosen = indexRange(this.anchor, this.cursor);
    clearTimeout(this.hoverTimer);
    this.isChoosing = false;
    if (histogram) {
      const clears = kept.length === 1 && chosen.join() === kept.join();
      const [low, high] = [histogram.bins[chosen[0]].from, histogram.bins[chosen.at(-1)!].to];
      if (clears) summaries.endPreview();
      else summaries.preview(name, chosen.map(String));
      const bounds = clears ? {} : { low, high, isBelow: !histogram.isClosed };
      return context.change(filtering(name, withinBounds(bounds)));
    }
    const old = valuesIn(conditionsOn(steps, name));
    const picked = chosen.map(at => this.values[at].value).filter(value => !isCut(value));
    if (picked.length === 0) return summaries.endPreview();
    const isOld = picked.every(value => old.includes(value));
    const values =
      isOld && (widens || old.length === picked.length)
        ? old.filter(value => !picked.includes(value))
        : [...new Set([...(widens ? old : []), ...picked])];
    if (values.length > 0) summaries.preview(name, values);
    else summaries.endPreview();
    context.change(filtering(name, amongValues(values)));
  }
}
