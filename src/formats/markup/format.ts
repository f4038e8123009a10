import type { Format } from '../format';

export const HTML: Format = {
  label: 'HTML',
  extensions: ['html', 'htm'],
  mimetype: 'text/html',
  write: async frame => (await import('./write')).writeHtmlPage(frame)
};

export const MARKDOWN: Format = {
  label: 'Markdown',
  extensions: ['md'],
  mimetype: 'text/markdown',
  write: async frame => (await import('./write')).writeMarkdown(frame)
};
