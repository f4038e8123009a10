// Operations on timelines. A timeline is a list of intervals that is sorted and has no overlaps.
import { NotFoundError } from '../base/errors';
import { intervalText, pointText, type Interval } from './interval';

const byStart = (a: Interval, b: Interval): number => a.start - b.start;

/** The position of the first interval that does not end before `point`. */
function lowerBound(timeline: readonly Interval[], point: number): number {
  let [low, high] = [0, timeline.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (timeline[middle].end < point) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The interval that holds `point`. If none does, the error names the nearest. */
export function validAt<T extends Interval>(
  timeline: readonly T[],
  point: number,
  subject: string
): T {
  const index = lowerBound(timeline, point);
  if (timeline[index]?.start <= point) return timeline[index];
  const nearest = timeline.slice(Math.max(0, index - 1), index + 1).map(intervalText);
  const hint =
    nearest.length === 0
      ? 'It has no intervals.'
      : `The nearest ${nearest.length > 1 ? 'intervals are' : 'interval is'} ${nearest.join(' and ')}.`;
  throw new NotFoundError(`${subject} is not valid at ${pointText(point)}. ${hint}`);
}

/** The parts of a timeline inside `range`. */
export function within<T extends Interval>(timeline: readonly T[], range: Interval): T[] {
  const parts: T[] = [];
  for (let at = lowerBound(timeline, range.start); timeline[at]?.start <= range.end; at++) {
    const { start, end } = timeline[at];
    parts.push({
      ...timeline[at],
      start: Math.max(start, range.start),
      end: Math.min(end, range.end)
    });
  }
  return parts;
}

/** The parts of `range` that a timeline leaves uncovered. */
export function gapsIn(timeline: readonly Interval[], range: Interval): Interval[] {
  const covered = within(timeline, range);
  const starts = [range.start, ...covered.map(({ end }) => end + 1)];
  return starts
    .map((start, at) => ({ start, end: (covered[at]?.start ?? range.end + 1) - 1 }))
    .filter(({ start, end }) => start <= end);
}

/** All of the timeline `upper`, and the parts of `lower` that it does not cover. */
export function overlay<T extends Interval>(upper: readonly T[], lower: readonly T[]): T[] {
  return [
    ...upper,
    ...lower.flatMap(item => gapsIn(upper, item).map(gap => ({ ...item, ...gap })))
  ].sort(byStart);
}

/** A timeline from any intervals. Where they overlap, the earlier in the list wins. */
export function flatten<T extends Interval>(items: readonly T[]): T[] {
  if (!firstOverlap(items)) return items.toSorted(byStart);
  const half = items.length >> 1;
  return overlay(flatten(items.slice(0, half)), flatten(items.slice(half)));
}

export function firstOverlap<T extends Interval>(items: readonly T[]): [T, T] | undefined {
  const sorted = items.toSorted(byStart);
  const at = sorted.findIndex((item, index) => index > 0 && item.start <= sorted[index - 1].end);
  return at < 0 ? undefined : [sorted[at - 1], sorted[at]];
}
