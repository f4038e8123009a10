import type { ConvertResult } from 'tslab/dist/converter';
import type { Span } from '../../base/position';
import { collectHints, type HintEntry } from './hints';
import { loadConverter, ts, Tslab } from './tslab';

export interface Diagnostic {
  /** From 0. */
  line: number;
  character: number;
  length: number;
  message: string;
}

type CompileResult = { diagnostics: Diagnostic[] } | { javascript: string; hints: HintEntry[] };

const CANNOT_FIND_MODULE = 2307;

/** Checks and compiles cells, and remembers what each one declared. */
export class Compiler {
  private tslab: Tslab;
  private declarations = '';

  constructor(private readonly cwd: string) {
    this.tslab = new Tslab(cwd);
    // The first check is the slow one.
    this.tslab.converter.convert('', 'console.log(lq.parse)');
  }

  compile(source: string): CompileResult {
    if (this.tslab.isOutdated()) this.restart();
    let result = this.convert(source);
    // The module may have been installed or written since the compiler last looked.
    if (result.diagnostics.some(({ code }) => code === CANNOT_FIND_MODULE)) {
      this.restart();
      result = this.convert(source);
    }
    if (result.diagnostics.length > 0) {
      const diagnostics = result.diagnostics.map(({ start, end, messageText }) => ({
        ...start,
        length: end.offset - start.offset,
        message: messageText
      }));
      return { diagnostics };
    }
    this.declarations = result.declOutput ?? '';
    return {
      javascript: result.output ?? '',
      hints: collectHints(ts, this.tslab.program.getTypeChecker(), this.tslab.userFiles)
    };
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

  isComplete(source: string): { status: string; indent?: string } {
    const { completed, indent } = loadConverter().isCompleteCode(source);
    if (!completed) return { status: 'incomplete', indent: indent ?? '' };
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

  private convert(source: string): ConvertResult {
    return this.tslab.converter.convert(this.declarations, source);
  }

  private restart(): void {
    this.tslab.converter.close();
    this.tslab = new Tslab(this.cwd);
  }
}
