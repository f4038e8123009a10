// display/ makes what a notebook shows. `Display` turns a value into a MIME bundle; a table's is
// built by table-output.ts, with the buttons of fixes.ts. views.ts keeps the tables on screen and
// pages them. summary.ts computes their headers' histograms and counts, and says which files help
// it. statistics.ts gives the column panel's figures.
import { randomUUID } from 'node:crypto';
import { inspect } from 'node:util';
import { Chart } from '../../chart/chart';
import { toSvg } from '../../chart/image';
import { svgImage } from '../../chart/page';
import { DataFrame } from '../../dataframe/dataframe';
import { singleValue } from '../../formats/state-type';
import type { Engine } from '../../engine/engine';
import { Html, unescapeHtml } from '../../base/html';
import { stringifyJson } from '../../base/json';
import { State } from '../../engine/state/state';
import { fillTemplate, newPage, renderHole, type Hole } from '../../engine/evaluation/template';
import {
  CHART_MIME,
  OUTPUT_VERSION,
  PART_CLASS,
  PLOTLY_MIME,
  TEMPLATE_MIME,
  TABLE_MIME
} from '../../protocol/outputs';
import type { ChartOutput, MimeBundle, TableOutput, TemplateOutput } from '../../protocol/outputs';
import { parse } from '../../query/parser';
import { stepsOf } from '../../query/steps';
import { fixesOf } from './fixes';
import { rememberInputs } from './inputs';
import { rawBundle } from './raw-bundle';
import { queryNote, tableBundle, wholeHtml } from './table-output';
import type { Views } from './views';
import { HOW_TO_SAVE } from '../../engine/commands/other-names';
import { isVariable } from '../../engine/evaluation/apply';
import { TO_CONSOLE } from '../../runtime/log';

/** A method that gives a value's MIME bundle, as in Deno's kernel. */
const DISPLAY_METHOD = Symbol.for('Jupyter.display');
const MAX_TEXT = 200_000;
const MAX_WARNINGS = 10;
const IMAGES = ['image/png', 'image/jpeg', 'image/gif', 'image/svg+xml'];

/** Turns values into what a notebook shows. */
export class Display {
  constructor(
    private readonly engine: Engine,
    private readonly views: Views,
    /** The query to show with a dataframe that came from code, and so has no state. */
    private readonly queryOf: (frame: DataFrame) => string
  ) {}

  async ofState(state: State): Promise<MimeBundle> {
    const { data, type, warnings } = state;
    const shown =
      warnings.length > MAX_WARNINGS
        ? [...warnings.slice(0, MAX_WARNINGS), `…and ${warnings.length - MAX_WARNINGS} more.`]
        : warnings;
    const query = withoutFilename(state.query);
    if (data instanceof DataFrame) {
      rememberInputs(data, state);
      const fixes = fixesOf(state, shown);
      const view = this.views.add(data);
      return tableBundle(data, {
        query,
        view,
        warnings: state.filename && query !== state.query ? [...shown, notSaved(state)] : shown,
        ...(fixes.length > 0 && { fixes })
      });
    }
    const { mimetype, data_characteristics: characteristics } = state.metadata;
    const description = { 'text/plain': characteristics.description };
    if (IMAGES.includes(mimetype) && (data instanceof Chart || type.identifier === 'bytes')) {
      const bytes = Buffer.from(await (await state.serialize()).bytes());
      return {
        [mimetype]: bytes.toString(mimetype.endsWith('xml') ? 'utf8' : 'base64'),
        ...description
      };
    }
    if (data instanceof Chart) return chartBundle(data, query, shown);
    if (data instanceof Html) return htmlBundle(data.markup);
    if (typeof data === 'string')
      return {
        'text/plain': truncate(data),
        ...(mimetype === 'text/markdown' && { 'text/markdown': truncate(data) })
      };
    if (DISPLAY_METHOD in Object(data)) return this.bundleOf(data);
    if (type.toHtml)
      return { ...htmlBundle(await type.toHtml(data, newPage(false))), ...description };
    return ['generic', 'dictionary'].includes(type.identifier) || !type.describe
      ? plainBundle(data)
      : description;
  }

  /** The value at the end of a TypeScript cell. */
  async ofValue(value: unknown): Promise<MimeBundle> {
    return this.bundleOf(value);
  }

  /** Like `ofValue`, but synchronous where possible, so that a cell which then blocks shows it. */
  bundleOf(value: unknown): MimeBundle | Promise<MimeBundle> {
    if (value instanceof State) return this.ofState(value);
    if (value instanceof DataFrame)
      return tableBundle(value, {
        query: this.queryOf(value),
        view: this.views.add(value),
        warnings: []
      });
    if (value instanceof Chart) return chartBundle(value, '', []);
    if (value instanceof Html) return htmlBundle(value.markup);
    const show =
      DISPLAY_METHOD in Object(value) && (value as Record<symbol, unknown>)[DISPLAY_METHOD];
    if (typeof show !== 'function') return plainBundle(value);
    const own: unknown = show.call(value);
    const withText = (bundle: unknown): MimeBundle => ({
      ...plainBundle(value),
      ...rawBundle(bundle ?? {})
    });
    return own instanceof Promise ? own.then(withText) : withText(own);
  }

  /** Renders a template. Its tables and charts stay interactive. */
  async ofTemplate(template: string, format: 'html' | 'md'): Promise<MimeBundle> {
    for (const [typed, name] of template.matchAll(/(?<!\$)\$\{(\w+)\b[^{}\n]*\}/g))
      if (isVariable(this.engine.host, name))
        TO_CONSOLE.warn(
          `A template does not fill in ${typed}. Keep the value or the query's result in a variable, and write $var NAME$.`
        );
    const pieces = await fillTemplate(this.engine, template);
    const holes = pieces.filter(piece => typeof piece !== 'string');
    // Values go in after Markdown has been converted, so that they are never read as Markdown.
    const mark = `hole${randomUUID().replaceAll('-', '')}`;
    let index = 0;
    let page = pieces
      .map(piece => (typeof piece === 'string' ? piece : `${mark}n${index++}n`))
      .join('');
    if (format === 'md') page = (await import('marked')).marked.parse(page, { async: false });

    const parts: MimeBundle[] = [];
    const live: string[] = [];
    const staticForm: string[] = [];
    for (const hole of holes) {
      const [part, markup] = await this.ofHole(hole);
      staticForm.push(markup);
      live.push(part ? `<span class="${PART_CLASS}${parts.push(part) - 1}"></span>` : markup);
    }
    const fill = (values: string[]): string =>
      page.replace(new RegExp(`${mark}n(\\d+)n`, 'g'), (_, at: string) => values[Number(at)]);
    return htmlBundle(fill(live), parts, fill(staticForm));
  }

  /** A hole's interactive bundle, if it has one, and its static markup for other front ends. */
  private async ofHole(hole: Hole): Promise<[MimeBundle | undefined, string]> {
    const data = 'state' in hole ? hole.state.data : undefined;
    const isTable = data instanceof DataFrame && (await singleValue(data)) === undefined;
    const isLive = isTable || (data instanceof Chart && !data.options.isStatic);
    if (!('state' in hole) || !isLive)
      return [undefined, await renderHole(hole, 'html', newPage(false))];
    const { 'text/html': table, 'image/svg+xml': svg, ...part } = await this.ofState(hole.state);
    return [part, table ? wholeHtml(part[TABLE_MIME] as TableOutput) : svgImage(String(svg ?? ''))];
  }
}

const notSaved = ({ filename }: State): string =>
  `${filename} only names the result, and was not written. ${HOW_TO_SAVE}`;

function withoutFilename(query: string): string {
  const steps = query ? stepsOf(parse(query)) : [];
  return steps.findLast(step => step.kind !== 'filename')?.prefix() ?? query;
}

function truncate(text: string): string {
  return text.length > MAX_TEXT
    ? `${text.slice(0, MAX_TEXT)}\n…and ${text.length - MAX_TEXT} more characters`
    : text;
}

function plainBundle(value: unknown): MimeBundle {
  return { 'text/plain': truncate(inspect(value, { depth: 4, breakLength: 100 })) };
}

async function chartBundle(chart: Chart, query: string, warnings: string[]): Promise<MimeBundle> {
  const { combined } = chart.options;
  const output: ChartOutput = {
    version: OUTPUT_VERSION,
    query,
    warnings,
    ...(combined && { combined })
  };
  const svg = await toSvg(chart.figure).catch(() => undefined);
  const staticForm = {
    ...(svg && { 'image/svg+xml': svg }),
    'text/plain': [
      query ? `Chart: ${queryNote(query)}` : 'Chart',
      ...(chart.options.notes ?? []),
      ...warnings
    ].join('\n')
  };
  if (chart.options.isStatic) return staticForm;
  return {
    [CHART_MIME]: output,
    [PLOTLY_MIME]: JSON.parse(stringifyJson(chart.figure)),
    ...staticForm
  };
}

/** @param staticForm The markup for front ends without the extension, which cannot show `parts`. */
function htmlBundle(markup: string, parts: MimeBundle[] = [], staticForm = markup): MimeBundle {
  // Scripts never run in our renderer, and one may be all of plotly.js.
  const withoutScripts = (text: string): string =>
    text.replace(/<script\b[^]*?(<\/script\s*>|$)/gi, '');
  const output: TemplateOutput = { version: OUTPUT_VERSION, html: withoutScripts(markup), parts };
  const fallback = withoutScripts(staticForm);
  const text = fallback
    .replace(/<style\b[^]*?(<\/style>|$)|<[^<>]*>/gi, ' ')
    .replace(/\s+/g, ' ')
    .trim();
  return {
    [TEMPLATE_MIME]: output,
    'text/html': fallback,
    'text/plain': unescapeHtml(text.slice(0, 2000))
  };
}
