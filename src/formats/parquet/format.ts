import type { Format } from '../format';

export const PARQUET: Format = {
  label: 'Parquet',
  extensions: ['parquet'],
  mimetype: 'application/vnd.apache.parquet',
  signature: '5041523115',
  isNamedAfterwards: true,
  read: async (content, _, log) => (await import('./read')).readParquet(content, log),
  write: async frame => (await import('./write')).writeParquet(frame)
};
