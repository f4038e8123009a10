import type { Format } from '../format';

export const PARQUET: Format = {
  label: 'Parquet',
  extensions: ['parquet'],
  mimetype: 'application/vnd.apache.parquet',
  signature: '5041523115',
  async read(content) {
    const [{ readParquet }, { withMarks }] = await Promise.all([
      import('./read'),
      import('./marks')
    ]);
    return withMarks(await readParquet(content), content);
  },
  write: async frame => (await import('./write')).writeParquet(frame)
};
