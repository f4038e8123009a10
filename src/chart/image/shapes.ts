// Marks that ECharts has no series for, drawn through its `custom` series.
import type { Attributes } from '../../protocol/figure';

const NO_VALUE = '#999999';

export type Point = (number | null)[];

/** Two opposite corners, and a number on the colour scale. */
export type Block = readonly [Point, Point, number | null | undefined];

export function custom(
  data: unknown[][],
  draw: (api: Attributes, index: number) => Attributes
): Attributes {
  return {
    type: 'custom',
    data,
    renderItem: ({ dataIndex }: Attributes, api: Attributes) => draw(api, dataIndex)
  };
}

export function rectangles(
  blocks: readonly Block[],
  color: string | undefined,
  style: Attributes
): Attributes {
  const series = custom(
    blocks.map(([corner, , shade]) => [...corner, shade ?? null]),
    (api, index) => {
      const [from, to, shade] = blocks[index];
      const [[x1, y1], [x2, y2]] = [api.coord(from), api.coord(to)];
      const fill = color ?? (shade === null ? NO_VALUE : api.visual('color'));
      const shape = {
        x: Math.min(x1, x2),
        y: Math.min(y1, y2),
        width: Math.abs(x2 - x1),
        height: Math.abs(y2 - y1)
      };
      // An outline of a cell's own colour closes the seams between cells.
      return {
        type: 'rect',
        shape,
        style: { fill, ...(!color && { stroke: fill, lineWidth: 0.6 }), ...style }
      };
    }
  );
  return { ...series, usesColorScale: color === undefined };
}
