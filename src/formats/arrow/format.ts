import type { Format } from '../format';

export const ARROW: Format = {
  label: 'Arrow',
  extensions: ['arrow', 'feather'],
  mimetype: 'application/vnd.apache.arrow.file',
  signature: '4152524f573100',
  isNamedAfterwards: true,
  read: async (content, _, log) => (await import('./read')).readArrow(content, log),
  write: async frame => (await import('./write')).writeArrow(frame)
};
