export const [BLUE, ORANGE, RED] = ['#1f77b4', '#ff7f0e', '#d62728'];

const numbersIn = text => (text.match(/-?[\d.]+/g) ?? []).map(Number);
const pointsIn = text => (text.match(/[ML][^A-Za-z]+/g) ?? []).map(numbersIn);

/** What an SVG image draws in its plot, in pixels. Legends are translated, and so left out. */
export function marksIn(svg: string) {
  const paths = svg
    .replace(/<defs[^]*<\/defs>/, '')
    .replace(
      /<poly\w+ points="([^"]*)"/g,
      (_, list) => `<path d="${list.replace(/\S+ \S+/g, 'L$&')}"`
    )
    .match(/<path [^>]*>/g)
    .map(tag => Object.fromEntries([...tag.matchAll(/([\w-]+)="([^"]*)"/g)].map(m => m.slice(1))))
    .filter(
      path => path.d && !path.transform?.startsWith('translate') && path['fill-opacity'] !== '0'
    );
  const stroked = colour => paths.filter(path => path.stroke === colour);
  return {
    /** The corners of each line or outline of a colour. */
    lines: colour => stroked(colour).map(path => pointsIn(path.d)),
    dots: colour =>
      paths
        .filter(path => path.fill === colour && path.transform && path.d.includes('A'))
        .map(path => numbersIn(path.transform).slice(4)),
    rectangles: paths
      .filter(path => !path.transform && /^M[^l]+(l[^l]+){3}Z$/.test(path.d))
      .map(({ d, fill }) => {
        const [x, y, width, , , height] = numbersIn(d);
        return { x, y, width, height: Math.abs(height), fill };
      }),
    /** The part of a whole turn that a pie's slice takes. */
    slice(colour) {
      const { d } = paths.find(path => path.fill === colour && !path.transform);
      const [x1, y1, , , , , , x2, y2, x, y] = numbersIn(d);
      return ((Math.atan2(y2 - y, x2 - x) - Math.atan2(y1 - y, x1 - x)) / (2 * Math.PI) + 1) % 1;
    }
  };
}

function scaled(values: number[]) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return values.map(value => (value - low) / (high - low));
}

/** Pixels must lie as the values do, whatever the axis's range. */
export function expectScaled(pixels: number[], values: number[]) {
  expect(scaled(pixels)).toEqual(scaled(values).map(value => expect.closeTo(value, 2)));
}

export function expectPoints(points: number[][], xs: number[], ys: number[]) {
  expectScaled(
    points.map(([x]) => x),
    xs
  );
  expectScaled(
    points.map(([, y]) => -y),
    ys
  );
}
