// Runs the queries in a template's `$query$` holes, and writes their results into its text.
import { messageOf } from '../../base/errors';
import { splitTemplate, type Delimiters } from '../../query/template';
import { textOf } from '../commands/arguments';
import type { Engine } from '../engine';
import { escapeHtml, escapeMarkdown } from '../../base/html';
import { currentScope } from '../../runtime/scope';
import type { State } from '../state/state';
import type { Page } from '../state/state-type';
import { currentContext } from './context';
import type { TemplateOptions } from './options';

/** @internal */
export type Hole = { query: string } & ({ state: State } | { error: unknown });

/** @internal The template's text, and each hole's result. A repeated query runs once. */
export async function fillTemplate(
  engine: Engine,
  template: string,
  delimiters?: Delimiters
): Promise<(string | Hole)[]> {
  const holes = new Map<string, Hole>();
  const parts: (string | Hole)[] = [];
  for (const part of splitTemplate(template, delimiters, name => engine.registry.canStart(name))) {
    if (part.kind === 'hole' && !holes.has(part.query)) {
      holes.set(part.query, await fill(engine, part.query));
    }
    parts.push(part.kind === 'text' ? part.text : holes.get(part.query)!);
  }
  return parts;
}

async function fill(engine: Engine, query: string): Promise<Hole> {
  try {
    return { query, state: await engine.evaluate(query) };
  } catch (error) {
    currentScope().signal?.throwIfAborted();
    return { query, error };
  }
}

/** @internal */
export function newPage(runsScripts = true): Page {
  const included = new Set<string>();
  return { runsScripts, needs: asset => !included.has(asset) && Boolean(included.add(asset)) };
}

/** @internal What stands in a hole's place. A failure shows there, with its cause. */
export async function renderHole(
  hole: Hole,
  format: NonNullable<TemplateOptions['format']>,
  page: Page
): Promise<string> {
  try {
    if ('error' in hole) throw hole.error;
    const { data, type } = hole.state;
    if (format !== 'text' && type.toHtml) return await type.toHtml(data, page);
    const text = await plainText(hole.state);
    if (format === 'text') return text;
    return format === 'md' ? escapeMarkdown(text) : escapeHtml(text);
  } catch (error) {
    currentScope().signal?.throwIfAborted();
    const context = currentContext();
    if (context) context.isUncacheable = true;
    if (format === 'text') return `[Error: ${messageOf(error)}]`;
    const message = escapeHtml(messageOf(error)).replaceAll('\n', '&#10;');
    return `<code class="lq-error" style="display:block;white-space:pre-wrap;color:#d32f2f">${message}</code>`;
  }
}

async function plainText(state: State): Promise<string> {
  if (state.data == null) return '';
  const simple = textOf(state.data);
  if (simple !== undefined) return simple;
  const bytes = await (await state.serialize()).bytes();
  return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
}

/** @internal */
export async function evaluateTemplate(
  engine: Engine,
  template: string,
  options: TemplateOptions
): Promise<string> {
  const page = newPage();
  let result = '';
  for (const part of await fillTemplate(engine, template, options)) {
    result +=
      typeof part === 'string' ? part : await renderHole(part, options.format ?? 'html', page);
  }
  return result;
}
