import type { Format } from '../format';

export const JSON_DOCUMENT: Format = {
  label: 'JSON',
  extensions: ['json'],
  mimetype: 'application/json',
  read: async (content, options, log) => (await import('./read')).readJson(content, options, log),
  write: async frame => (await import('./write')).writeJson(frame, 'table')
};

export const JSON_LINES: Format = {
  label: 'JSON Lines',
  extensions: ['jsonl', 'ndjson'],
  mimetype: 'application/x-ndjson',
  read: async (content, options, log) =>
    (await import('./read')).readJsonLines(content, options, log),
  write: async frame => (await import('./write')).writeJsonLines(frame)
};
