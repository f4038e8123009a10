/**
 * Text that is markup. Any other text is escaped when it enters a page. The constructor escapes
 * nothing, so use `html` to put values in markup.
 *
 * @example
 * lq.firstCommand(function rule() {
 *   return new lq.Html('<hr>');
 * });
 */
export class Html {
  constructor(readonly markup: string) {}

  /** The markup. */
  toString(): string {
    return this.markup;
  }

  /** The markup, so that JSON holds it as a string. */
  toJSON(): string {
    return this.markup;
  }
}

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;'
};

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, character => ENTITIES[character]);
}

/** @internal Undoes `escapeHtml`. */
export function unescapeHtml(markup: string): string {
  const characters = Object.keys(ENTITIES);
  return markup.replace(
    /&#?\w+;/g,
    entity =>
      characters.find(known => ENTITIES[known] === entity) ?? (entity === '&#10;' ? '\n' : entity)
  );
}

/** Make text read as typed in Markdown, also inside a table cell. */
export function escapeMarkdown(text: string): string {
  return text
    .replace(/[\\`*_[\]|~$#!]/g, '\\$&')
    .replace(/[&<>]/g, character => ENTITIES[character])
    .replace(/\r\n?|\n/g, '<br>');
}

/**
 * A tagged template for markup. It escapes what it interpolates, unless that is `Html`.
 *
 * @example
 * const items = ['a < b', 'c'].map(text => lq.html`<li>${text}</li>`);
 * lq.html`<ul>${items}</ul>`.markup; // <ul><li>a &lt; b</li><li>c</li></ul>
 */
export function html(strings: TemplateStringsArray, ...values: unknown[]): Html {
  return new Html(strings.reduce((markup, text, i) => markup + markupOf(values[i - 1]) + text));
}

function markupOf(value: unknown): string {
  if (value instanceof Html) return value.markup;
  if (Array.isArray(value)) return value.map(markupOf).join('');
  return escapeHtml(String(value ?? ''));
}

/** A whole page around `body`, which is markup. */
export function htmlPage(title: string, body: string): string {
  return `${pageStart(title)}${body}${PAGE_END}`;
}

export function pageStart(title: string): string {
  return (
    '<!doctype html>\n<html>\n<head>\n<meta charset="utf-8">\n' +
    `<title>${escapeHtml(title)}</title>\n` +
    '<style>body{font-family:system-ui,sans-serif}table{border-collapse:collapse}' +
    'td,th{padding:.2em .7em;border-bottom:1px solid #8884;white-space:pre-wrap}</style>\n' +
    '</head>\n<body>\n'
  );
}

export const PAGE_END = '\n</body>\n</html>\n';
