import type { Format } from '../format';

export const JSON_DOCUMENT: Format = {
  label: 'JSON',
  extensions: ['json'],
  mimetype: 'application/json',
  joinsBatches: true,
  read: async (content, options, log, batch) =>
    (await import('./read')).readJson(content, options, log, undefined, batch),
  write: async frame => (await import('./write')).writeJson(frame, 'table')
};

export const JSON_LINES: Format = {
  label: 'JSON Lines',
  extensions: ['jsonl', 'ndjson'],
  mimetype: 'application/x-ndjson',
  joinsBatches: true,
  read: async (content, options, log, batch) =>
    (await import('./read')).readJsonLines(content, options, log, undefined, batch),
  write: async frame => (await import('./write')).writeJsonLines(frame)
};
