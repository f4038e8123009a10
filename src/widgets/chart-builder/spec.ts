// A chart as the builder holds it, and as a `chart` step spells it.
import type { ArgumentInfo, CommandInfo } from '../../protocol/comm';
import type { ChartKindInfo } from '../../protocol/forms';
import { decodeToken } from '../../query/token';
import { actionText } from '../../query/tree';
import { isLink, wordsOf } from '../steps/links';

export interface ChartSpec {
  /** Empty to let the columns' types decide. */
  kind: string;
  /** The columns of each of the kind's roles. */
  columns: string[][];
  /** This keeps options that the present kind lacks, in case the kind changes back. */
  options: Record<string, string>;
}

/** One of a chart kind's column parameters, such as `[Y…]`. */
export interface Role {
  readonly name: string;
  readonly isOptional: boolean;
  readonly isMultiple: boolean;
}

type OptionInfo = NonNullable<ArgumentInfo['named']>[string];

/** What `chart` can do, as the kernel describes it. */
export class ChartGrammar {
  readonly kinds: readonly string[];
  readonly options: Readonly<Record<string, OptionInfo>>;

  constructor(
    { arguments: [words] }: CommandInfo,
    private readonly details: Readonly<Record<string, ChartKindInfo>>
  ) {
    this.kinds = words.suggestions ?? [];
    this.options = words.named ?? {};
  }

  rolesOf(kind: string): Role[] {
    return (this.details[kind]?.columns ?? 'X [Y…]').split(' ').map(word => ({
      name: word.replace(/\W/g, ''),
      isOptional: word.startsWith('['),
      isMultiple: word.includes('…')
    }));
  }

  optionsOf(kind: string): string[] {
    const isForAll = (name: string): boolean =>
      !Object.values(this.details).some(({ options }) => options.includes(name));
    return Object.keys(this.options).filter(
      name => isForAll(name) || (this.details[kind]?.options.includes(name) ?? true)
    );
  }

  /** The step, or undefined while a column is missing. */
  write({ kind, columns, options }: ChartSpec): string | undefined {
    if (this.rolesOf(kind).some((role, at) => !role.isOptional && !columns[at]?.length))
      return undefined;
    const named = this.optionsOf(kind).flatMap(name =>
      name in options ? `${name}=${options[name]}` : []
    );
    return actionText('chart', ...(kind ? [kind] : []), ...columns.flat(), ...named);
  }

  /** Parses a `chart` step over a table with these columns. Undefined if it has a link. */
  read(step: string, names: readonly string[]): ChartSpec | undefined {
    const tokens = wordsOf(step).slice(1);
    if (tokens.some(isLink)) return undefined;
    const texts = tokens.map(decodeToken);
    const isOption = (word: string): boolean => word.includes('=') && !names.includes(word);
    const words = texts.filter(word => !isOption(word));
    const needed = (kind: string): number =>
      this.rolesOf(kind).filter(role => !role.isOptional).length;
    // A first word that names both a kind and a column is the kind only if enough columns follow.
    const isKind =
      this.kinds.includes(words[0]) &&
      (!names.includes(words[0]) || words.length > needed(words[0]));
    const kind = isKind ? words.shift()! : '';
    const isShort = words.length <= needed(kind);
    return {
      kind,
      columns: this.rolesOf(kind).map(({ isOptional, isMultiple }) =>
        isOptional && isShort ? [] : words.splice(0, isMultiple ? words.length : 1)
      ),
      options: Object.fromEntries(texts.filter(isOption).map(word => word.split(/=(.*)/s, 2)))
    };
  }
}
