// What the rest of the program knows of formats, all of it taken from the registry.
import { defineFileType, formatOf } from '../base/mime';
import type { Format } from './format';
import { FORMATS } from './registry';

export const isReadable = (format: Format): boolean => Boolean(format.read ?? format.members);

const BY_EXTENSION = new Map<string, Format>();

for (const format of FORMATS) {
  for (const extension of format.extensions) {
    const rival = BY_EXTENSION.get(extension);
    if (rival) throw new Error(`${rival.label} and ${format.label} both claim .${extension}`);
    BY_EXTENSION.set(extension, format);
    // The engine and the stores may not import formats/, so register the type in base/ for them.
    defineFileType(extension, { mimetype: format.mimetype, holdsTable: isReadable(format) });
  }
}

export const READ_EXTENSIONS = FORMATS.flatMap(format =>
  isReadable(format) ? format.extensions : []
);
export const WRITE_EXTENSIONS = FORMATS.flatMap(format => (format.write ? format.extensions : []));

/** Extensions that the Download menu leaves out: aliases, and formats that opt out of it. */
export const UNOFFERED_EXTENSIONS = FORMATS.flatMap(({ extensions, isOfferedForDownload = true }) =>
  extensions.slice(isOfferedForDownload ? 1 : 0)
);

export function formatFor(extension: string | undefined): Format | undefined {
  return BY_EXTENSION.get(extension ?? '');
}

/** Whether a file's name says that it holds a table, compressed or not. */
export function isTableFile(name: string): boolean {
  return READ_EXTENSIONS.includes(formatOf(name) ?? '');
}
