// Decides which of an archive's files is the table.
import { LiquerError } from '../../base/errors';
import { stemOf } from '../../base/mime';
import { didYouMean } from '../../base/suggest';
import type { Log } from '../../runtime/log';
import { isTableFile } from '../extensions';
import type { Member } from '../format';
import { listed, severalTables } from '../table-choice';

/** Dot files, folders, and what macOS, Windows and Spark leave beside the data. */
const HIDDEN = /(^|\/)(\.[^./]|__MACOSX\/|(Thumbs\.db|desktop\.ini|_SUCCESS)$)|\/$/i;
const DOCUMENTATION = /^(read[ _-]?me|licen[cs]e|copying|notice|citation|changelog)(?![a-z])/i;
/** Names with no extension, or with one that neither shows nor rules out a table. */
const MAY_BE_TABLE = /^[^.]*$|\.(txt|dat|data|tab|psv|log|asc|out)(\.\w+)?$/i;

const baseOf = (name: string): string => name.slice(name.lastIndexOf('/') + 1);
const namesOf = (members: readonly Member[]): string[] => members.map(({ name }) => name);
const withoutHidden = (members: readonly Member[]): Member[] =>
  members.filter(({ name }) => !HIDDEN.test(name));

/** `licenses.csv` and `license_plates.csv` are data; `README.csv` and `LICENSE_MIT.txt` are not. */
function isDocumentation({ name }: Member): boolean {
  const base = baseOf(name);
  return isTableFile(base) ? /^read[ _-]?me$/i.test(stemOf(base)) : DOCUMENTATION.test(base);
}

/** The files that may hold a table. */
export function tableMembers(members: readonly Member[]): Member[] {
  const files = withoutHidden(members).filter(member => !isDocumentation(member));
  const likely = files.filter(({ name }) => isTableFile(name) || MAY_BE_TABLE.test(baseOf(name)));
  return likely.length > 0 || files.length > 1 ? likely : files;
}

/** A link to one of these files, or to nothing, does not make the choice among them ambiguous. */
function withoutSpareLinks(members: Member[]): Member[] {
  const spare = new Set<string | undefined>(['', ...namesOf(members)]);
  const kept = members.filter(({ target }) => !spare.has(target));
  return kept.length > 0 ? kept : members;
}

/**
 * Picks the member that the option `table` names, or else the only table. The result's `table` is
 * what remains of that option for the member itself: `book.xlsx/Sheet2` leaves `Sheet2`.
 */
export function chooseMember(
  archive: string,
  members: readonly Member[],
  wanted: string | undefined,
  log: Log
): { member: Member; table?: string } {
  const files = withoutHidden(members);
  const found = wanted === undefined ? [] : named(files, wanted);
  if (found.length === 1) return { member: found[0] };
  if (found.length > 1) throw severalTables(archive, namesOf(found));
  const holder = files.find(({ name }) => wanted?.startsWith(`${name}/`));
  if (holder) return { member: holder, table: wanted!.slice(holder.name.length + 1) };

  const likely = tableMembers(members);
  const byExtension = likely.filter(({ name }) => isTableFile(name));
  const tables = withoutSpareLinks(byExtension.length > 0 ? byExtension : likely);
  if (tables.length === 0 && wanted === undefined)
    throw new LiquerError(
      files.length === 0
        ? `${archive} holds no files`
        : `${archive} holds no table files, only ${listed(namesOf(files))}. The option table=NAME reads one all the same.`
    ).withFinding({ code: 'no-tables', file: archive });
  if (wanted !== undefined && (tables.length !== 1 || /\.[ct]sv$/i.test(tables[0].name))) {
    const names = namesOf(files);
    throw new LiquerError(
      `${archive} has no file "${wanted}".${didYouMean(wanted, names)} The option table= takes one of: ${listed(names)}.`
    ).withFinding({ code: 'no-such-table', file: archive });
  }
  if (tables.length > 1) throw severalTables(archive, namesOf(likely));
  const [member] = tables;
  const others = namesOf(likely.filter(other => other !== member));
  if (others.length === 0)
    log.info(`${archive}: read its file "${member.name}".`, { code: 'only-member', file: archive });
  else
    log.warn(
      `${archive}: read its file "${member.name}", and not ${listed(others)}. The option table=NAME picks another.`,
      { code: 'other-members', file: archive }
    );
  return { member, table: wanted };
}

/**
 * The files that match: by exact path, or else ignoring case, with or without folders and
 * extension.
 */
function named(files: readonly Member[], wanted: string): Member[] {
  // A file that was added to the archive again replaces the earlier one.
  const exact = files.findLast(({ name }) => name === wanted);
  if (exact) return [exact];
  const key = (text: string): string => text.normalize().toLowerCase();
  return files.filter(({ name }) =>
    [name, baseOf(name), stemOf(name), stemOf(baseOf(name))].map(key).includes(key(wanted))
  );
}
