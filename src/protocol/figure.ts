// What the kernel and the browser both do with a figure's text: escape it, and fit it to a width.

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- Plotly's attributes are open-ended
export type Attributes = Record<string, any>;

/** Plotly reads tags, entities and `%{…}` in labels, so text that has any is escaped. */
export function escapeLabel(text: string): string {
  return /<|&#?\w+;|%\{/.test(text)
    ? text
        .replaceAll('&', '&amp;')
        .replaceAll('<', '&lt;')
        .replaceAll('>', '&gt;')
        .replaceAll('%{', '&#37;{')
    : text;
}

/** Undoes the escaping above. */
export function unescapeLabel(text: unknown): string {
  return String(text ?? '')
    .replaceAll('&lt;', '<')
    .replaceAll('&gt;', '>')
    .replaceAll('&#37;{', '%{')
    .replaceAll('&amp;', '&');
}

/** In pixels, as are the sizes below: the width to lay out for when the real one is unknown. */
export const DEFAULT_WIDTH = 720;
export const NOTE_LINE_HEIGHT = 14;
export const TITLE_LINE_HEIGHT = 21;
const PANEL_TITLE_HEIGHT = 18;
/** Plotly positions a one-line title by its top, but a wrapped one by its first baseline. */
const TITLE_PAD = { single: 12, wrapped: 23 };

function wrap(text: string, lineLength: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(/ |<br>/)) {
    if (lines.length > 0 && lines.at(-1)!.length + word.length < lineLength)
      lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/**
 * Wraps a layout's title and notes to a width, which Plotly does not do, and makes the top margin
 * fit them. A layout that `chartOf` did not make is returned as it is.
 */
export function withHeading(layout: Attributes, width: number): Attributes {
  if (layout.meta !== 'liquer') return layout;
  const annotations: Attributes[] = layout.annotations ?? [];
  const note = annotations.find(each => each.name === 'notes');
  // 5.6 and 8.5 are rough widths of a character, in pixels, in the notes and in the title.
  const notes = note ? wrap(note.text, (width - 90) / 5.6) : [];
  const title = layout.title ? wrap(layout.title.text, (width - 30) / 8.5) : [];
  const below = annotations.some(each => each.name === 'panel') ? PANEL_TITLE_HEIGHT + 4 : 4;
  const t = Math.max(
    28,
    16 + title.length * TITLE_LINE_HEIGHT + notes.length * NOTE_LINE_HEIGHT + below
  );
  const pad = { l: 12, t: title.length > 1 ? TITLE_PAD.wrapped : TITLE_PAD.single };
  return {
    ...layout,
    margin: { ...layout.margin, t },
    ...(layout.title && { title: { ...layout.title, text: title.join('<br>'), pad } }),
    ...(note && {
      annotations: annotations.map(each =>
        each === note ? { ...note, text: notes.join('<br>'), yshift: below } : each
      )
    })
  };
}
