// Commands that turn a dataframe into a chart, an HTML table or JSON.
import { draw } from '../chart/draw';
import { KINDS } from '../chart/kinds';
import { OPTIONS } from '../chart/options';
import { drawForms, MPL_FORMS, PLOTLY_FORMS } from '../chart/released';
import type { DataFrame } from '../dataframe/dataframe';
import { toScratch } from '../formats/text/scratch';
import { tableHtml } from '../formats/state-type';
import { spreadsheetSafe } from '../dataframe/verbs/convert';
import { JSON_LAYOUTS, writeJson, type JsonLayout } from '../formats/json/write';
import type { Context } from '../engine/evaluation/context';
import { Html, html } from '../base/html';
import type { State } from '../engine/state/state';
import { groupForms } from '../query/forms';
import { verb } from './definition';
import { linkTo } from './links';

const MAX_HTML_ROWS = 10_000;

export const OUTPUT_COMMANDS = [
  verb(
    {
      name: 'chart',
      doc: `A chart of one of the kinds ${Object.keys(KINDS).join(', ')}. Without a kind, the types of the columns pick one.`,
      usage: 'chart [KIND] X [Y…] [OPTION=VALUE…]',
      example: 'chart-line-date-temp_max',
      args: {
        words: { type: 'column', optional: false, suggestions: Object.keys(KINDS), named: OPTIONS }
      }
    },
    (df: DataFrame, ...words: string[]) => draw(df, words)
  ),
  verb(
    {
      name: 'plotly_chart',
      doc: 'An interactive chart. Name a kind and its columns; several kinds are drawn together.',
      example: 'plotly_chart-xy-date-temp_max',
      args: { series: { type: 'str', forms: PLOTLY_FORMS, optional: false } }
    },
    async (df: DataFrame, context: Context, ...series: string[]) => {
      const chart = await drawForms(df, PLOTLY_FORMS, series, flags => ({
        isFragment: flags.includes('div'),
        usesCdn: flags.includes('cdn')
      }));
      chart.options.notes?.forEach(note => context.info(note));
      return chart;
    }
  ),
  verb(
    {
      name: 'mpl',
      doc: 'A static chart: lines, lines with error bars, or points in a Matplotlib style such as ro. PNG unless svg or jpg is named.',
      example: 'head-20/mpl-xye-date-temp_max-wind-svg',
      args: { series: { type: 'str', forms: MPL_FORMS, optional: false } }
    },
    async (state: State<DataFrame>, ...series: string[]) => {
      const chart = await drawForms(state.get(), MPL_FORMS, series, () => ({ isStatic: true }));
      const format =
        groupForms(MPL_FORMS, series).findLast(use => use.values.length === 0)?.keyword ?? 'png';
      return state.withData(chart).withFilename(`image.${format}`);
    }
  ),
  verb(
    {
      name: 'table',
      doc: 'An HTML table of up to 10,000 rows, after a link to its data as CSV.',
      example: 'count-weather/table'
    },
    async (state: State<DataFrame>) => {
      const link = await linkTo(
        state,
        ['dataurl', 'signed'].includes(String(state.vars.linktype)) ? state.vars.linktype : 'url',
        'csv'
      );
      const table = new Html(
        await tableHtml(state.get(), MAX_HTML_ROWS, 'dataframe table table-striped')
      );
      return html`<a href="${link}" download="data.csv">(data)</a> ${table}`;
    }
  ),
  verb(
    {
      name: 'to_json',
      doc: 'JSON as a list of records, an object of columns, or a table with its schema.',
      example: 'head-2/to_json-columns',
      args: { layout: { choices: JSON_LAYOUTS } }
    },
    async (state: State<DataFrame>, layout: JsonLayout = 'records') =>
      state
        .withData(await toScratch('data.json', writeJson(state.get(), layout)))
        .withFilename('data.json')
  ),
  verb(
    {
      name: 'spreadsheet_safe',
      doc: "Put ' before text that a spreadsheet would run as a formula. For CSV that somebody will open in one.",
      example: 'spreadsheet_safe/data.csv'
    },
    (df: DataFrame) => spreadsheetSafe(df)
  )
];
