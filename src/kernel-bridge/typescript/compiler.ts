import type { ConvertResult } from 'tslab/dist/converter';
import type { Span } from '../../base/position';
import { addOmitted, revertNames } from './declarations';
import { CANNOT_FIND_MODULE, CANNOT_FIND_NAME } from './diagnostics';
import { collectHints, type HintEntry } from './hints';
import { preprocess } from './source';
import { namesOf, type CellNames } from './transform';
import { loadConverter, NO_NAMES, ts, Tslab, type KnownNames } from './tslab';

export interface Diagnostic {
  /** From 0. */
  line: number;
  character: number;
  length: number;
  message: string;
  /** The name that was used but never declared, if that is the error. */
  missingName?: string;
}

export interface CompiledCell {
  javascript: string;
  hints: HintEntry[];
  names: CellNames;
}

/** With errors, `source` is the preprocessed text that their positions refer to. */
type CompileResult = { diagnostics: Diagnostic[]; source: string } | CompiledCell;

/** Checks and compiles cells, and remembers what each one declared. */
export class Compiler {
  private tslab: Tslab;
  private declarations = '';
  /** The declarations as they were before the latest cell. */
  private previous = '';

  constructor(private readonly cwd: string) {
    this.tslab = new Tslab(cwd);
    // The first check loads all the types, so do one now, before a cell waits for it.
    this.tslab.convert('', 'console.log(lq.parse)', NO_NAMES);
  }

  compile(typed: string, known = NO_NAMES): CompileResult {
    this.previous = this.declarations;
    const source = preprocess(typed);
    if (this.tslab.isOutdated()) this.restart();
    let result = this.convert(source, known);
    // The module may have been installed or written since the compiler last looked.
    if (result.diagnostics.some(({ code }) => code === CANNOT_FIND_MODULE)) {
      this.restart();
      result = this.convert(source, known);
    }
    if (result.diagnostics.length > 0) {
      const diagnostics = result.diagnostics.map(({ code, start, end, messageText }) => ({
        ...start,
        length: end.offset - start.offset,
        message: messageText,
        missingName: CANNOT_FIND_NAME.includes(code)
          ? source.slice(start.offset, end.offset)
          : undefined
      }));
      return { diagnostics, source };
    }
    const checker = this.tslab.program.getTypeChecker();
    const names = namesOf(ts, checker, this.tslab.cell);
    this.declarations = addOmitted(result.declOutput ?? '', this.previous, names.vars);
    const hints = collectHints(ts, checker, this.tslab.userFiles);
    return { javascript: result.output ?? '', hints, names };
  }

  /** Forgets what the latest cell declared but never initialised: these names, or all of them. */
  revert(names?: readonly string[]): void {
    this.declarations = names
      ? revertNames(this.declarations, this.previous, names)
      : this.previous;
  }

  complete(
    source: string,
    offset: number
  ): { span: Span; suggestions: { text: string; kind: string; detail?: string }[] } {
    const { start, end, candidates, original } = this.tslab.converter.complete(
      this.declarations,
      source,
      offset
    );
    const kinds = new Map(original?.entries.map(entry => [entry.name, entry.kind as string]));
    return {
      span: { start, end },
      suggestions: candidates.map(text => ({ text, kind: kinds.get(text) ?? '' }))
    };
  }

  /** The type and doc of what is at the cursor, else of the function whose arguments it is in. */
  describe(source: string, offset: number): string | undefined {
    const callee = /[\w$](?=\([^()]*$)/.exec(source.slice(Math.max(0, offset - 500), offset));
    for (const at of [offset, ...(callee ? [Math.max(0, offset - 500) + callee.index] : [])]) {
      const info = this.tslab.converter.inspect(this.declarations, source, at);
      const text =
        info &&
        [info.displayParts, info.documentation]
          .map(parts => ts.displayPartsToString(parts))
          .filter(Boolean)
          .join('\n\n');
      if (text) return text;
    }
    return undefined;
  }

  isComplete(typed: string): { status: string; indent?: string } {
    const source = preprocess(typed);
    const { completed: isWhole, indent } = loadConverter().isCompleteCode(source);
    if (!isWhole) return { status: 'incomplete', indent: indent ?? '' };
    const { diagnostics = [] } = ts.transpileModule(source, {
      reportDiagnostics: true,
      compilerOptions: { target: ts.ScriptTarget.ESNext }
    });
    if (diagnostics.length === 0) return { status: 'complete' };
    const isCutOff =
      diagnostics.every(({ start = 0, length = 0 }) => start + length >= source.trimEnd().length) &&
      !/\n\s*\n$/.test(source.slice(-200));
    return isCutOff ? { status: 'incomplete', indent: '' } : { status: 'invalid' };
  }

  /** Whether this is a single function, so that evaluating it runs nothing. */
  isFunction(source: string): boolean {
    const { statements } = ts.createSourceFile(
      'function.ts',
      `(${source.trim().replace(/;$/, '')}\n)`,
      ts.ScriptTarget.Latest
    );
    const [only] = statements;
    if (
      statements.length !== 1 ||
      !ts.isExpressionStatement(only) ||
      !ts.isParenthesizedExpression(only.expression)
    )
      return false;
    return (
      ts.isFunctionExpression(only.expression.expression) ||
      ts.isArrowFunction(only.expression.expression)
    );
  }

  /** Standard and experimental decorators are told apart by which of the two the types fit. */
  private convert(source: string, known: KnownNames): ConvertResult {
    const result = this.tslab.convert(this.declarations, source, known);
    if (result.diagnostics.length === 0 || !/(^|[\s({,;])@[\w$(]/.test(source)) return result;
    const other = this.tslab.convert(this.declarations, source, known, true);
    return other.diagnostics.length < result.diagnostics.length ? other : result;
  }

  private restart(): void {
    this.tslab.converter.close();
    this.tslab = new Tslab(this.cwd);
  }
}
