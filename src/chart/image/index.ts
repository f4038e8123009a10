// Static images of a figure. option.ts translates Plotly's layout for ECharts, and series.ts its traces.
import type { Figure } from '../chart';
import { optionOf } from './option';

/** Draw a figure with ECharts, since plotly.js needs a browser. */
export async function toSvg(figure: Figure): Promise<string> {
  const { option, width, height } = optionOf(figure);
  // Only the series and components that scripts/lib/echarts-parts.mjs lists are there.
  const echarts = await import('echarts');
  const chart = echarts.init(null, null, {
    renderer: 'svg',
    ssr: true,
    width,
    height
  });
  try {
    chart.setOption(option);
    // Hover styles and indexes are of no use in an image, and are a third of its size.
    return chart
      .renderToSVGString()
      .replace(/<style[^]*?<\/style>| (?:ecmeta_\w+|class)="[^"]*"(?=[^<>]*>)/g, '');
  } finally {
    chart.dispose();
  }
}

export async function toBitmap(figure: Figure, format: 'png' | 'jpeg'): Promise<Uint8Array> {
  const { default: sharp } = await import('sharp');
  return sharp(Buffer.from(await toSvg(figure)), { density: 144 })
    .toFormat(format)
    .toBuffer();
}
