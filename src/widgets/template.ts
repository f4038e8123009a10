import { Panel, type Widget } from '@lumino/widgets';
import { PART_CLASS, type MimeBundle, type TemplateOutput } from '../protocol/outputs';
import { h } from './dom';
import type { OutputOptions } from './output-options';

/** JupyterLab's own rules do not reach into a shadow root, but its variables do. */
const STYLE = `
:host { font: var(--jp-content-font-size1)/var(--jp-content-line-height) var(--jp-content-font-family); color: var(--jp-content-font-color1); }
h1, h2, h3, h4 { font-weight: var(--jp-content-heading-font-weight); line-height: 1.2; margin: .8em 0 .4em; }
p { margin: .5em 0; }
a { color: var(--jp-content-link-color); }
code, pre { font-family: var(--jp-code-font-family); font-size: var(--jp-code-font-size); }
img { max-width: 100%; }
table { border-collapse: collapse; font-size: var(--jp-ui-font-size1); }
td, th { padding: .2em .7em; border-bottom: 1px solid var(--jp-border-color2); white-space: pre-wrap; }
blockquote { margin: .5em 0; padding-left: 1em; border-left: 4px solid var(--jp-border-color2); }
.lq-error { padding: 4px 8px; background: var(--jp-rendermime-error-background); color: var(--jp-content-font-color1) !important; }
`;

/**
 * A template's HTML, in a shadow root so that its styles stay inside. Its tables and charts stay
 * outside that root, where our styles reach them, and are shown through slots.
 */
export class TemplateWidget extends Panel {
  constructor(
    output: TemplateOutput,
    options: OutputOptions,
    createPart: (bundle: MimeBundle) => Widget
  ) {
    super();
    this.addClass('lq-Template');
    const content = document.createElement('template');
    // Scripts that are inserted this way do not run. Event handlers do, so those need trust.
    content.innerHTML = options.isTrusted
      ? output.html
      : options.environment.sanitizer.sanitize(output.html);
    const page = content.content;
    page.querySelectorAll('meta, base, title').forEach(element => element.remove());
    page
      .querySelectorAll('a[href]')
      .forEach(link => Object.assign(link, { target: '_blank', rel: 'noopener' }));
    page.querySelectorAll('img').forEach(image => {
      const source = image.getAttribute('src') ?? '';
      if (/^(\w+:|\/)/.test(source) || !options.host.resolveUrl) return;
      image.removeAttribute('src');
      options.host.resolveUrl(source).then(
        url => (image.src = url),
        () => undefined
      );
    });
    output.parts.forEach((bundle, index) => {
      const part = createPart(bundle);
      part.node.slot = String(index);
      page.querySelector(`.${PART_CLASS}${index}`)?.replaceWith(h('slot', { name: index }));
      this.addWidget(part);
    });
    this.node.attachShadow({ mode: 'open' }).append(h('style', {}, STYLE), page);
  }
}
