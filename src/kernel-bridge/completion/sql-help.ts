// Completion in SQL. The statement is usually unfinished, so it is read by patterns, not parsed.
import { quoteName } from '../../dialects/duckdb/quoting';
import { tableVariables } from '../../dataframe/table-variables';
import type { Engine } from '../../engine/engine';
import { untilAborted } from '../../runtime/scope';
import type { Suggestion } from '../../protocol/comm';
import type { Span } from '../../base/position';
import { SQL_KEYWORDS, type SqlPiece } from '../../query/sql-tokens';
import { filesFor } from './candidates';

const TIMEOUT_MS = 4000;
const NAME = String.raw`(?:"(?:[^"]|"")*"|[\p{L}_][\p{L}\p{N}_]*)`;
const BEFORE_TABLE =
  '(?:from|join|pivot|unpivot|describe|summarize|into|drop\\s+(?:view|table))\\b';
/** A table after a keyword or a comma (a file, a `read_…()` call or a name), and its alias. */
const TABLE = new RegExp(
  String.raw`(?:\b${BEFORE_TABLE}|,)\s*('[^']*'|read_\w+\([^()]*\)|${NAME}(?:\.${NAME})*)(?=\s+(?:as\s+)?(${NAME})|)`,
  'giu'
);

const CREATED = new RegExp(
  String.raw`\bcreate\s+(?:\w+\s+){0,3}?(?:view|table)\s+(?:if\s+not\s+exists\s+)?(${NAME})`,
  'giu'
);

const quoteIfNeeded = (name: string): string =>
  /^[a-z_]\w*$/i.test(name) && !SQL_KEYWORDS.includes(name.toLowerCase()) ? name : quoteName(name);
const normalized = (name: string): string => name.replace(/^["']|["']$/g, '').toLowerCase();

/** Completes tables after FROM and JOIN, and elsewhere the columns of the tables that the statement names. */
export async function completeSql(
  engine: Engine,
  code: string,
  pieces: readonly SqlPiece[],
  offset: number
): Promise<{ span: Span; suggestions: Suggestion[] }> {
  const piece = pieces.find(
    ({ start, end, kind }) => start < offset && offset <= end && kind !== 'sign'
  );
  const inString = piece?.kind === 'string';
  let span = { start: (piece?.start ?? offset) + Number(inString), end: offset };
  const before = code.slice(0, piece?.start ?? offset);
  const qualifier = new RegExp(String.raw`(?:${NAME}\.)*$`, 'u').exec(before.slice(-200))![0];
  const wantsFile =
    inString && /\bread_\w+\(\s*(\[\s*('[^']*'\s*,\s*)*)?$/i.test(before.slice(-1000));
  const wantsTable = new RegExp(String.raw`\b${BEFORE_TABLE}\s+$`, 'i').test(
    before.slice(0, before.length - qualifier.length).slice(-200)
  );
  if (wantsTable) span = { ...span, start: span.start - qualifier.length };
  const typed = code.slice(span.start, offset);
  const find = async (): Promise<Suggestion[]> => {
    if (inString || piece?.kind === 'comment')
      return wantsFile || (wantsTable && inString) ? files(engine, typed) : [];
    return wantsTable
      ? [...createdIn(before), ...(await tables(engine, typed))]
      : columns(engine, code, normalized(qualifier.slice(0, -1)));
  };
  const found = await untilAborted(find(), AbortSignal.timeout(TIMEOUT_MS)).catch(() => []);
  const fitting = found.filter(({ text }) => normalized(text).startsWith(normalized(typed)));
  return { span, suggestions: [...new Map(fitting.map(item => [item.text, item])).values()] };
}

function files(engine: Engine, typed: string): Suggestion[] {
  return filesFor(engine, typed).map(({ value, kind }) => ({
    text: value.replaceAll("'", "''"),
    kind
  }));
}

/** The views and tables that the statements before the cursor create. */
function createdIn(code: string): Suggestion[] {
  return [...code.matchAll(CREATED)].map(([, text]) => ({ text, kind: 'table' }));
}

async function tables(engine: Engine, typed: string): Promise<Suggestion[]> {
  const { tables } = engine;
  const variables = tableVariables(engine);
  const listed = (tables?.sources() ?? []).map(async source => {
    const names = await untilAborted(
      tables!.list(source),
      AbortSignal.timeout(TIMEOUT_MS / 2)
    ).catch(() => []);
    return names.map((name): Suggestion => {
      const qualified = [source, ...name.split('.')].map(quoteIfNeeded).join('.');
      const isShort = typed !== '' && !qualified.toLowerCase().startsWith(typed.toLowerCase());
      return { text: isShort ? quoteIfNeeded(name) : qualified, kind: 'table', detail: source };
    });
  });
  return [
    ...variables.map((name): Suggestion => ({ text: quoteIfNeeded(name), kind: 'variable' })),
    ...(await Promise.all(listed)).flat()
  ];
}

async function columns({ tables }: Engine, code: string, qualifier: string): Promise<Suggestion[]> {
  const suggestions: Suggestion[] = [];
  for (const [, table, alias] of code
    .slice(Math.max(0, code.search(new RegExp(String.raw`\b${BEFORE_TABLE}`, 'i'))))
    .matchAll(TABLE)) {
    const stem = /([^'/.]+)\.[^/]*'$/.exec(table)?.[1] ?? '';
    if (
      qualifier &&
      ![alias ?? '', table, table.split('.').at(-1)!, stem].map(normalized).includes(qualifier)
    )
      continue;
    // Pressing Tab must not download a bucket.
    if (table.includes("'s3:")) continue;
    const found = await tables?.columns(table).catch(() => []);
    found?.forEach(({ name, type }) =>
      suggestions.push({ text: quoteIfNeeded(name), kind: 'column', detail: type })
    );
  }
  return qualifier
    ? suggestions
    : [...suggestions, ...SQL_KEYWORDS.map((text): Suggestion => ({ text, kind: 'keyword' }))];
}
