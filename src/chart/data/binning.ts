// Bins for histograms, heatmaps and thinned areas.
import type { DataFrame, Field } from '../../dataframe/dataframe';
import { binsBetween, equalBins, lastBinClosed } from '../../dataframe/verbs/bins';
import { aggregatesOf } from '../../dataframe/verbs/group';
import { aggregate } from '../../plan/expression';
import { drawable, positionOf } from './left-out';
import { axisOf, limitsOf, type Scale } from '../scale';
import { numberField } from './values';

export const DEFAULT_BINS = 40;

interface Binning {
  readonly count: number;
  /** The width of every bin, unless the scale is a log. */
  readonly width?: number;
  /** Each row's bin, for each field. */
  readonly indexes: readonly Field[];
  /** Where a bin starts. `edge(index + 0.5)` is its middle, on a log scale too. */
  edge(index: number): number;
}

/**
 * Bins that are drawn equally wide and cover all these fields. There are exactly `count`, or without
 * that, up to `most` with round edges.
 */
export async function binningOf(
  frame: DataFrame,
  fields: readonly Field[],
  scale: Scale,
  count?: number,
  most = DEFAULT_BINS
): Promise<Binning> {
  const positions = fields.map(field => positionOf(drawable({ field, scale }), scale));
  const extremes = positions.flatMap(value => [
    aggregate('min', [value]),
    aggregate('max', [value])
  ]);
  const ends = (await aggregatesOf(frame, extremes)).filter(end => end !== null).map(Number);
  const [low, high] = ends.length > 0 ? [Math.min(...ends), Math.max(...ends)] : [0, 0];
  const limits = limitsOf(scale, axisOf(fields[0].column));
  const [min, max] = [limits.min, limits.max].map(limit =>
    limit !== undefined && scale.isLog ? Math.log10(limit) : limit
  );
  const isAsTyped = !scale.isLog && fields.every(f => f.column.type === fields[0].column.type);
  const all = fields.map((field, index) => {
    const measured = isAsTyped ? drawable({ field, scale }) : numberField(positions[index]);
    if (count !== undefined) return equalBins(measured, min ?? low, max ?? high, count);
    const bins = binsBetween(measured, low, high, most);
    const startsAtLimit = max !== undefined && bins.start + (bins.count - 1) * bins.width >= max;
    return startsAtLimit && bins.count > 1 ? lastBinClosed(bins, bins.count - 1) : bins;
  });
  const [{ start, width }] = all;
  return {
    count: all[0].count,
    width: scale.isLog ? undefined : width,
    indexes: all.map(bins => bins.index),
    edge: index => (scale.isLog ? 10 ** (start + index * width) : start + index * width)
  };
}
