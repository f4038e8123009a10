import { unescapeLabel, type Attributes } from '../../protocol/figure';
import { valueAxisOf, extremesOf, valuesAlong, type AxisName } from '../extent';
import { timeOf } from '../scale';

export const CHARACTER_WIDTH = 6.4;
const MAX_LABEL_LENGTH = 24;
const LABEL_HEIGHT = 15;

export const shortened = (text: string, most = MAX_LABEL_LENGTH): string =>
  text.length > most ? `${text.slice(0, most - 1)}…` : text;

export function numberText(number: number): string {
  const size = Math.abs(number);
  // Years must not become "2,024".
  if (size < 1e4 || size >= 1e15) return String(Number(number.toPrecision(12)));
  return number.toLocaleString(
    'en',
    size < 1e6 ? {} : { notation: 'compact', maximumFractionDigits: 9 }
  );
}

/**
 * One of Plotly's axes, which all panels share. ECharts gets every value as a plain number: a
 * category's place, a logarithm or milliseconds. So bars and boxes are placed alike on any axis.
 */
export class AxisScale {
  readonly type: string;
  min = 0;
  max = 1;
  private readonly categories = new Map<unknown, number>();

  constructor(
    private readonly name: AxisName,
    private readonly traces: readonly Attributes[],
    private readonly layout: Attributes
  ) {
    const values = valuesAlong(traces, layout, name);
    const [first] = values;
    const guessed =
      typeof first !== 'string' ? 'linear' : /^\d{4}-\d\d-\d\d/.test(first) ? 'date' : 'category';
    this.type = this.given.type ?? guessed;
    if (this.type === 'category')
      new Set([...(this.given.categoryarray ?? []), ...values]).forEach(value =>
        this.categories.set(value, this.categories.size)
      );
  }

  private get given(): Attributes {
    return this.layout[`${this.name}axis`] ?? {};
  }

  /** A value as a number: itself, a category's index, or a date's milliseconds. */
  measure(value: unknown): number {
    if (value === null || value === undefined) return NaN;
    if (this.type === 'category') return this.categories.get(value) ?? NaN;
    return this.type === 'date' && typeof value === 'string' ? timeOf(value) : Number(value);
  }

  /** That number's coordinate on the axis. On a log scale, one that is not positive goes below the axis's start. */
  placeOf(measure: number): number {
    if (this.type !== 'log') return measure;
    return measure <= 0 ? this.min - (this.max - this.min) : Math.log10(measure);
  }

  place(value: unknown): number | null {
    const measure = this.measure(value);
    return Number.isNaN(measure) || (this.type === 'log' && measure <= 0)
      ? null
      : this.placeOf(measure);
  }

  /** Set `min` and `max` to cover every value and `edges`, with the padding that Plotly leaves. */
  fit(edges: readonly number[]): void {
    const { traces, name, type } = this;
    if (type === 'category') {
      [this.min, this.max] = [-0.5, Math.max(1, this.categories.size) - 0.5];
      return;
    }
    const places = valuesAlong(traces, this.layout, name).map(value => this.place(value) ?? NaN);
    const isFilled = traces.some(
      trace =>
        valueAxisOf(trace) === name && (trace.type === 'bar' || trace.fill || trace.stackgroup)
    );
    const hasZero = isFilled && type === 'linear';
    let [low, high] = extremesOf([...places, ...edges, ...(hasZero ? [0] : [])]);
    if (low > high) [low, high] = [0, 1];
    const unit = type === 'date' ? 86_400_000 : 1;
    if (low === high) [low, high] = [hasZero ? low : low - unit, high + unit];
    const isTight = traces.every(
      trace => trace.type === 'heatmap' || (name === 'x' && trace.mode === 'lines')
    );
    const room = isTight
      ? 0
      : (high - low) * (traces.some(trace => trace.marker?.sizemode) ? 0.08 : 0.04);
    const [from, to] = (this.given.range ?? []).map((limit: unknown) =>
      limit === null ? undefined : type === 'log' ? limit : this.measure(limit)
    );
    const below = isFilled && type === 'log' ? 0.3 : hasZero && low === 0 ? 0 : room;
    this.min = from ?? Math.min(low - below, to === undefined ? Infinity : to - room);
    this.max = to ?? Math.max(hasZero && high === 0 ? 0 : high + room, this.min + room);
  }

  /** Ticks for an axis of this many pixels. ECharts chooses those of dates. */
  ticks(length: number): Map<number, string> {
    const { type, min, max } = this;
    if (type === 'date') return new Map();
    if (type === 'category') {
      const every = Math.ceil((this.categories.size * (LABEL_HEIGHT - 2)) / length);
      const shown = [...this.categories].filter(([, place]) => place % every === 0);
      return new Map(shown.map(([name, place]) => [place, shortened(unescapeLabel(name))]));
    }
    const most = Math.max(4, length / (this.name === 'x' ? 64 : 38));
    const labelled = (values: number[], texts = values.map(numberText)): Map<number, string> => {
      const ticks = values.map((value, index) => [this.place(value) ?? NaN, texts[index]] as const);
      const slack = (max - min) * 1e-9;
      return new Map(ticks.filter(([place]) => place >= min - slack && place <= max + slack));
    };
    if (this.given.tickvals) return labelled(this.given.tickvals, this.given.ticktext);
    if (type !== 'log') return labelled(niceTicks(min, max, most, this.given.dtick));
    if (max - min < 1) return labelled(niceTicks(10 ** min, 10 ** max, most));
    const steps = (max - min) * 3 <= most + 1 ? [1, 2, 5] : [1];
    const powers = niceTicks(Math.floor(min), Math.ceil(max), most + 2, 1);
    return labelled(powers.flatMap(power => steps.map(step => step * 10 ** power)));
  }

  /** How labels are turned, and the pixels that they take beside the axis. */
  labelRoom(length: number): { rotate: number; size: number } {
    const ticks = this.ticks(length);
    const widest =
      this.type === 'date'
        ? 40
        : extremesOf([0, ...[...ticks.values()].map(text => text.length * CHARACTER_WIDTH)])[1];
    if (this.name === 'y') return { rotate: 0, size: widest };
    const each = length / ticks.size;
    if (this.type !== 'category' || widest + 6 <= each) return { rotate: 0, size: LABEL_HEIGHT };
    return each > 22 ? { rotate: 40, size: widest * 0.64 + 10 } : { rotate: 90, size: widest };
  }

  /** ECharts' axis. */
  axis(length: number, hasLabels: boolean, colours: Attributes): Attributes {
    const ticks = this.ticks(length);
    const isDate = this.type === 'date';
    const values = isDate ? {} : { customValues: [...ticks.keys()] };
    const hasGrid =
      this.type !== 'category' &&
      !this.traces.some(
        trace => trace.z || (trace.type === 'bar' && valueAxisOf(trace) !== this.name)
      );
    return {
      type: isDate ? 'time' : 'value',
      min: this.min,
      max: this.max,
      inverse: this.given.autorange === 'reversed',
      ...(isDate && {
        splitNumber: Math.max(2, Math.round(length / 110)),
        minInterval: this.given.dtick
      }),
      axisLine: { show: true, onZero: false, lineStyle: { color: colours.line } },
      axisTick: { show: hasLabels, length: 3, ...values },
      splitLine: { show: hasGrid, lineStyle: { color: colours.grid } },
      axisLabel: {
        show: hasLabels,
        color: colours.text,
        hideOverlap: this.type !== 'category',
        rotate: this.labelRoom(length).rotate,
        ...values,
        formatter: isDate
          ? { year: '{yyyy}', month: '{MMM} {yyyy}', day: '{d} {MMM}' }
          : (place: number) => ticks.get(place) ?? ''
      }
    };
  }
}

/** At most about `most` multiples of 1, 2 or 5 times a power of ten, and no closer than `finest`. */
export function niceTicks(low: number, high: number, most: number, finest = 0): number[] {
  const rough = Math.max(high / most - low / most, finest);
  if (!(rough > 0)) return [low];
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find(each => each * power >= rough * 0.85) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(15)));
}
