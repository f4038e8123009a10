import { Panel, Widget } from '@lumino/widgets';
import {
  CHART_MIME,
  OUTPUT_VERSION,
  PLOTLY_MIME,
  TABLE_MIME,
  TEMPLATE_MIME
} from '../protocol/outputs';
import type { ChartOutput, MimeBundle, TemplateOutput } from '../protocol/outputs';
import { ChartWidget, type Figure } from './chart';
import { h } from './dom';
import type { OutputOptions } from './output-options';
import { inlineTable } from './result/inline-table';
import { TemplateWidget } from './template';

/** The widget for a result: the same in a cell, a template, the panel and the main area. */
export function createOutput(bundle: MimeBundle, options: OutputOptions): Widget {
  const widget = widgetFor(bundle, options);
  widget.addClass('lq-Output');
  widget.toggleClass('lq-mod-fills', options.fills ?? false);
  return widget;
}

function widgetFor(bundle: MimeBundle, options: OutputOptions): Widget {
  const mimetype = [TABLE_MIME, CHART_MIME, TEMPLATE_MIME].find(type => type in bundle);
  const output = mimetype && (bundle[mimetype] as { version: number });
  if (!output || output.version > OUTPUT_VERSION) return plain(bundle, options);
  if (mimetype === TABLE_MIME) return inlineTable(bundle, options, createOutput);
  if (mimetype === CHART_MIME)
    return new ChartWidget(output as ChartOutput, bundle[PLOTLY_MIME] as Figure, options);
  const { host, environment, isTrusted } = options;
  // The frame keeps a template's markup inside the output, even if it has `position: fixed`.
  const frame = new Panel();
  frame.addClass('lq-TemplateFrame');
  frame.addWidget(
    new TemplateWidget(output as TemplateOutput, options, part =>
      createOutput(part, { host, environment, isTrusted })
    )
  );
  return frame;
}

/** An image or text, for any other result, and for an output that a later release saved. */
function plain(bundle: MimeBundle, { environment }: OutputOptions): Widget {
  const image = Object.keys(bundle).find(type => type.startsWith('image/'));
  const data = String(bundle[image ?? 'text/plain'] ?? '');
  const src =
    image === 'image/svg+xml'
      ? `data:${image},${encodeURIComponent(data)}`
      : `data:${image};base64,${data}`;
  const content = image
    ? h('img', { src, alt: environment.trans.__('Result') })
    : h('pre', {}, data);
  return new Widget({ node: h('div.lq-Plain', { tabindex: 0 }, content) });
}
