import sharp from 'sharp';
import { workspace } from '../../__tests__/workspace';
import { BLUE, expectPoints, expectScaled, marksIn, ORANGE, RED } from './marks';

const { text, bytes } = workspace({
  'a.csv':
    'day,k,g,a,b,e\n2024-01-01,p,u,1,8,1\n2024-01-02,q,u,4,2,2\n2024-01-05,p,v,2,5,3\n2024-01-05,p,v,3,1,1\n'
});
const [DAYS, A, B] = [
  [1, 2, 5, 5],
  [1, 4, 2, 3],
  [8, 2, 5, 1]
];

/** How many of a bitmap's pixels are about this colour. Dots are drawn a little transparent. */
async function pixelsOf(image: Buffer, colour: string) {
  const data = await sharp(image).removeAlpha().raw().toBuffer();
  const [red, green, blue] = Buffer.from(colour.slice(1), 'hex');
  let count = 0;
  for (let at = 0; at < data.length; at += 3)
    if (
      Math.abs(data[at] - red) + Math.abs(data[at + 1] - green) + Math.abs(data[at + 2] - blue) <
      100
    )
      count++;
  return count;
}

/** The marks of a chart's SVG, once its PNG is seen to have their colour. */
async function drawn(actions: string, colour = BLUE) {
  const png = await bytes(`df_from-a.csv/${actions}/a.png`);
  expect(await sharp(png).metadata()).toMatchObject({ format: 'png', width: 1440 });
  expect(await pixelsOf(png, colour)).toBeGreaterThan(100);
  return marksIn(await text(`df_from-a.csv/${actions}/a.svg`));
}

test('two lines share their axes', async () => {
  const { lines } = await drawn('plotly_chart-xy-day-a-xy-day-b');
  expectPoints([...lines(BLUE)[0], ...lines(ORANGE)[0]], [...DAYS, ...DAYS], [...A, ...B]);
});

test('a scatter has a dot for each row, in the colour of its series', async () => {
  const { dots } = await drawn('plotly_chart-scatter-a-b-g');
  expect(dots(BLUE)).toHaveLength(2);
  expectPoints([...dots(BLUE), ...dots(ORANGE)], A, B);
});

test('bars are as high as their sums', async () => {
  const { rectangles } = await drawn('plotly_chart-bar-k-b');
  expectScaled([0, ...rectangles.map(bar => bar.height)], [0, 14, 2]);
});

test("a pie's slices are as wide as their sums", async () => {
  const { slice } = await drawn('plotly_chart-piexs-b-k');
  expect([slice(BLUE), slice(ORANGE)]).toEqual([expect.closeTo(14 / 16), expect.closeTo(2 / 16)]);
});

test('a histogram of dates has a bar for each day with rows', async () => {
  const { rectangles } = await drawn('plotly_chart-histogram-day');
  expectScaled(
    rectangles.map(bar => bar.x),
    [1, 2, 5]
  );
  expectScaled([0, ...rectangles.map(bar => bar.height)], [0, 1, 1, 2]);
});

test('a box has lines at its ends, quartiles and median', async () => {
  const { lines } = await drawn('plotly_chart-box-k-b');
  const heights = lines(BLUE).flatMap(line => line.map(([, y]) => -y));
  expectScaled(
    [...new Set(heights)].sort((a, b) => a - b),
    [1, 2, 3, 5, 6.5, 8]
  );
});

test('a heatmap colours each cell that has rows by their mean', async () => {
  const { rectangles } = await drawn('plotly_chart-heatmap-k-g-a', '#fde725');
  // The means are 1, 4 and 2.5: the ends and the middle of the scale.
  expect(rectangles.map(cell => cell.fill)).toEqual([
    'rgb(68,1,84)',
    'rgb(253,231,37)',
    'rgb(33,145,140)'
  ]);
  expectPoints(
    rectangles.map(({ x, y }) => [x, y]),
    [0, 1, 0],
    [0, 0, 1]
  );
});

test('error bars reach below and above each point', async () => {
  const [line, bars] = (await drawn('mpl-xyee-day-b-a-e')).lines(BLUE);
  expectPoints(
    [...line, ...bars],
    [...DAYS, ...DAYS.flatMap(day => [day, day])],
    [...B, 7, 9, -2, 4, 3, 8, -2, 2]
  );
});

test('the style "ro" gives red dots and no line', async () => {
  const { dots, lines } = await drawn('mpl-cxy-ro-day-b', RED);
  expectPoints(dots(RED), DAYS, B);
  expect(lines(RED)).toEqual([]);
});

test('with no rows there are titled axes and no marks', async () => {
  const svg = await text('df_from-a.csv/eq-k-z/plotly_chart-xy-day-a-histogram-a-box-a/a.svg');
  const { lines, dots, rectangles } = marksIn(svg);
  expect([lines(BLUE), dots(BLUE), rectangles]).toEqual([[], [], []]);
  expect(svg).toMatch(/>day[^<]*<\/text>/);
});
