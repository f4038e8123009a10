// Guesses a file's separator and escapes, by rating how regular a table each candidate gives.
import { formatOf } from '../../base/mime';
import type { Content } from '../../runtime/content';
import type { Log } from '../../runtime/log';
import { nameOfCharacter, type ReadOptions } from '../../dataframe/read-options';
import { readAligned, type AlignedTable } from './aligned/layout';
import { hasRowNames } from './row-names';
import { findHeader, isEmpty } from './title';
import { Tokenizer, type Dialect } from './tokenizer';

/** In the order that wins a tie: a comma is the likeliest of these to stand inside a value. */
const SEPARATORS = ['\t', ';', ',', '|'];
/** By extension, or by the second part of a MIME type. */
const NAMED_SEPARATORS = new Map([
  ...['tsv', 'tab', 'x-tsv', 'tab-separated-values'].map(mark => [mark, '\t'] as const),
  ...['psv', 'pipe-separated-values'].map(mark => [mark, '|'] as const)
]);
const EXAMINED_CHARACTERS = 64_000;
/**
 * Regularity is rounded to this many steps, so that a few bad lines do not decide between dialects.
 */
const MAX_REGULARITY = 20;

interface Rating {
  readonly dialect: Dialect;
  /** The share of lines that are as wide as the header, from 0 to `MAX_REGULARITY`. */
  readonly regularity: number;
  readonly width: number;
  readonly misfits: number;
  readonly hasBlankName: boolean;
  readonly startsQuoted: boolean;
}

/** Settle how a file separates and quotes its fields, from its first whole lines. */
export function findDialect(
  text: string,
  usual: string,
  options: ReadOptions,
  content: Content,
  log: Log
): { dialect: Dialect; aligned?: AlignedTable } {
  const { name } = content;
  const base = {
    separator: usual,
    quote: options.quote ?? '"',
    trims: options.tidy ?? true,
    escapes: options.escape === 'backslash'
  };
  const firstBreak = text.search(/[\r\n]/);
  const head = text.slice(0, Math.max(EXAMINED_CHARACTERS, 4 * firstBreak));
  const mayEscape = !options.escape && base.quote !== '' && head.includes(`\\${base.quote}`);
  const rated = (separator: string): Rating | undefined => {
    const plain = rate({ ...base, separator }, head, options.header);
    const escaped = mayEscape && rate({ ...base, separator, escapes: true }, head, options.header);
    return escaped && escaped.misfits < (plain?.misfits ?? Infinity) ? escaped : plain;
  };
  const asAligned = (): AlignedTable | undefined =>
    readAligned(text, { ...base, escapes: base.escapes || mayEscape }, options);

  // Excel lets a first line such as `sep=;` state the separator.
  const stated = options.separator ?? /^\ufeff?"?sep=([\t -~])"?\r?\n/.exec(text)?.[1];
  if (stated) {
    const rating = rated(stated === 'spaces' ? ' ' : stated);
    const isUneven =
      stated === ' ' && /^[ #]| {2}/m.test(head) && (rating?.misfits !== 0 || rating.hasBlankName);
    const aligned = stated === 'spaces' || isUneven ? asAligned() : undefined;
    return {
      dialect: aligned?.dialect ??
        rating?.dialect ?? { ...base, separator: stated === 'spaces' ? ' ' : stated },
      aligned
    };
  }

  const ratings = separatorsIn(head).flatMap(separator => rated(separator) ?? []);
  const named = namedSeparator(content, usual);
  // Servers declare text/csv for semicolons and tabs too, so it settles only an exact tie.
  const isDeclared = ({ dialect, width }: Rating): boolean =>
    content.declared?.mimetype === 'text/csv' &&
    dialect.separator === ',' &&
    ratings.every(
      other =>
        other.dialect === dialect || (other.dialect.separator !== ';' && other.width <= width)
    );
  const isNamed = (rating: Rating): number =>
    Number(named ? rating.dialect.separator === named : isDeclared(rating));
  const [best, second] = ratings.sort(
    (a, b) => b.regularity - a.regularity || isNamed(b) - isNamed(a) || b.width - a.width
  );
  const isTabbed = best?.dialect.separator === '\t';
  if (!best || best.regularity < MAX_REGULARITY || (isTabbed && /^\ufeff?#/.test(head))) {
    // R quotes its texts, and puts one space between them.
    const spaced = rated(' ');
    if (
      spaced?.startsQuoted &&
      !spaced.hasBlankName &&
      spaced.regularity > (best?.regularity ?? MAX_REGULARITY / 2)
    ) {
      log.info(`${name}: fields are separated by space.`, { code: 'separator', file: name });
      return { dialect: spaced.dialect };
    }
    const aligned = asAligned();
    if (aligned && prefersAligned(aligned, best, name, log))
      return { dialect: aligned.dialect, aligned };
  }
  // In a single column with decimal commas, a comma separates nothing.
  const dialect = best?.dialect ?? { ...base, separator: options.decimal === ',' ? ';' : usual };
  const message = `${name}: fields are separated by ${nameOfCharacter(dialect.separator)}.`;
  if (
    second?.regularity === best?.regularity &&
    second &&
    second.width >= best.width &&
    !isNamed(best)
  ) {
    const other = nameOfCharacter(second.dialect.separator);
    log.warn(`${message} If it is ${other}, add the option separator=${other}.`, {
      code: 'ambiguous-separator',
      file: name,
      options: [`separator=${other}`]
    });
  } else if (dialect.separator !== usual) {
    log.info(message, { code: 'separator', file: name });
  }
  return { dialect };
}

/**
 * The separator that a file's name or declared type stands for. The name .csv stands for none, since
 * such files often have semicolons or tabs.
 */
export function namedSeparator({ name, declared }: Content, usual: string): string | undefined {
  if (usual !== ',') return usual;
  // The name may be an address with a query, or an archive's with its member's in brackets.
  const names = [declared?.filename, declared?.finalName, name.replace(/[?#].*|\)$/, ''), name];
  const marks = [...names.map(one => one && formatOf(one)), declared?.mimetype.split('/')[1]];
  return marks.map(mark => NAMED_SEPARATORS.get(mark ?? '')).find(Boolean);
}

/** The likely separators, less those that stand only in quotes between spaces, as in an access log. */
function separatorsIn(text: string): string[] {
  const unquoted = text.replace(/(?<=[^\s,;|] )"(?:[^"\\\r\n]|\\.)*"(?= [^,;|]|\r?$)/gm, '""');
  if (unquoted === text) return SEPARATORS;
  const lines = unquoted.split(/[\r\n]+/);
  // A stray one, as in a requested address, does not count.
  return SEPARATORS.filter(
    separator => lines.filter(line => line.includes(separator)).length > 0.1 * lines.length
  );
}

/**
 * Whether the aligned reading beats both the best separator (`rival`) and one column of phrases. It
 * logs the choice, or the doubt.
 */
function prefersAligned(
  table: AlignedTable,
  rival: Rating | undefined,
  name: string,
  log: Log
): boolean {
  const { width, regularity, numberColumns, isLaidOut, header, rows } = table;
  const isNamedDelimited = /\.[ct]sv(\.\w+)?$/i.test(name);
  if (rows.length === 0) return false;
  // One column of numbers is read as aligned only so that its comments are skipped.
  if (width < 2) {
    const hasComments = isLaidOut || table.title.some(({ cells }) => cells[0]!.startsWith('#'));
    return hasComments && numberColumns === 1 && regularity === 1 && !rival && !isNamedDelimited;
  }
  if (
    rows
      .slice(0, 20)
      .every(({ cells }) => cells.slice(0, -1).some(cell => /^[,;|]$|\d[,;|]$/.test(cell ?? '')))
  )
    return false;
  if (rival) {
    const { separator } = rival.dialect;
    const cells = [header ?? rows[0]].flatMap(line => line.cells);
    const isExplained =
      separator === '\t'
        ? numberColumns === width && regularity === 1
        : !cells.some(cell => cell?.includes(separator));
    if (!isExplained || regularity * MAX_REGULARITY < rival.regularity) return false;
  }
  const message = `${name}: columns are separated by spaces.`;
  const hasNumbers = numberColumns > 0 && regularity >= 0.5;
  if (isLaidOut || (hasNumbers && !isNamedDelimited))
    log.info(message, { code: 'aligned-columns', file: name });
  else if (hasNumbers && width > 2 && regularity === 1 && 2 * numberColumns > width)
    log.warn(`${message} If it has one column, add the option separator=comma.`, {
      code: 'maybe-one-column',
      file: name,
      options: ['separator=comma']
    });
  else {
    if (!rival && regularity === 1 && (!isNamedDelimited || numberColumns > 0))
      log.warn(
        `${name} was read as one column. If spaces separate its columns, add the option separator=spaces.`,
        { code: 'maybe-aligned-columns', file: name, options: ['separator=spaces'] }
      );
    return false;
  }
  return true;
}

/** How regular a table this dialect gives. Undefined if it gives fewer than two columns. */
function rate(dialect: Dialect, text: string, header?: number): Rating | undefined {
  if (!text.includes(dialect.separator)) return undefined;
  const isWhole = text.length < EXAMINED_CHARACTERS;
  const lines = new Tokenizer(dialect, '').push(`${text}\n\n`, isWhole);
  const start = header ? lines.findIndex(line => line.number === header) : findHeader(lines);
  const table = lines.slice(Math.max(0, start)).filter(line => !isEmpty(line));
  if (table.length === 0) return undefined;
  const [first, ...rows] = table;
  const width = first.cells.length + Number(hasRowNames(first, rows, dialect.separator));
  if (width < 2) return undefined;
  // A character that only the first line has is part of a name.
  if (dialect.separator !== ',' && rows.length > 0 && rows.every(line => line.cells.length === 1))
    return undefined;
  const fits = ({ cells }: (typeof rows)[number]): boolean =>
    cells.length === width || (cells.length === width + 1 && cells[width] === null);
  const misfits = table.filter(
    line => line.hasStrayQuote || (line !== first && !fits(line))
  ).length;
  return {
    dialect,
    regularity: Math.round((MAX_REGULARITY * (table.length - misfits)) / table.length),
    width,
    misfits,
    hasBlankName: first.cells.slice(1).includes(null),
    startsQuoted: first.startsQuoted ?? false
  };
}
