// DuckDB gives a parse tree only for queries, so the other statements are read here, token by
// token.
import { quoteName } from '../../dialects/duckdb/quoting';
import { LiquerError } from '../../base/errors';
import type { Names } from './names';
import { Statement } from './statement';
import { treeOf } from './syntax';
import { isName, splitAt, textOf, unquoted, type Token } from '../../query/sql-outline';

/** What a script's statements share. */
export interface Script {
  readonly text: string;
  readonly values: readonly unknown[];
  readonly names: Names;
  /** The LiQuer query whose result is piped in. */
  readonly input?: string;
}

const QUERY_START = /^(select|from|with|values|table|pivot|unpivot|describe|summarize|show|\()$/;

/** A position in one statement's tokens. It reads up to the statement's query, which DuckDB parses. */
export class Cursor {
  private at = 0;

  constructor(
    readonly script: Script,
    private readonly tokens: readonly Token[]
  ) {}

  get statement(): string {
    return textOf(this.script.text, this.tokens);
  }

  get rest(): readonly Token[] {
    return this.tokens.slice(this.at);
  }

  /** Step over these words, if they come next. */
  take(words: string): boolean {
    const wanted = words.split(' ');
    const isNext = wanted.every((word, index) => this.tokens[this.at + index]?.word === word);
    if (isNext) this.at += wanted.length;
    return isNext;
  }

  /** A table's name, with its parts joined by dots. */
  async name(): Promise<string> {
    const parts: string[] = [];
    do {
      const token = this.tokens[this.at++];
      if (!isName(token) && token?.kind !== 'string') await this.refuse('A name is missing');
      parts.push(unquoted(token));
    } while (this.take('.'));
    return parts.join('.');
  }

  /** What the next brackets hold, unless that is a query. */
  list(): Token[] | undefined {
    const { word, inner } = this.tokens[this.at] ?? {};
    if (word !== '(' || QUERY_START.test(inner![0]?.word)) return undefined;
    this.at++;
    return inner;
  }

  /** The rest of the statement, as a query. */
  async query(): Promise<Statement> {
    const { text, values, names } = this.script;
    const { rest } = this;
    if (rest.length === 0) await this.refuse('A query is missing');
    return Statement.prepare(textOf(text, rest), values, names, text.slice(0, rest[0].start));
  }

  /** Throws DuckDB's syntax error, if the statement has one. */
  async checkSyntax(): Promise<void> {
    await treeOf(this.statement, this.script.text.slice(0, this.tokens[0].start));
  }

  /** Throws `reason`, unless DuckDB finds a syntax error, which says more. */
  async refuse(reason: string): Promise<never> {
    await this.checkSyntax();
    throw new LiquerError(reason);
  }
}

/** A list of columns' names, each quoted by us, so that it can hold nothing but names. */
export function nameList(tokens: readonly Token[]): string {
  const items = splitAt(tokens, ',');
  if (items.some(item => item.length > 1 || !isName(item[0])))
    throw new LiquerError("Only columns' names stand in the brackets before a query");
  return items.map(([token]) => quoteName(unquoted(token))).join(', ');
}
