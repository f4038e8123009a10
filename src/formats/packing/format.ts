import type { Format } from '../format';

export const ZIP: Format = {
  label: 'zip',
  extensions: ['zip'],
  mimetype: 'application/zip',
  signature: '504b0304',
  members: async content => (await import('./zip')).zipMembers(content)
};

export const TAR: Format = {
  label: 'tar',
  extensions: ['tar', 'tgz'],
  mimetype: 'application/x-tar',
  members: async content => (await import('./tar')).tarMembers(content)
};
