import {
  parseExpressionAt,
  type Expression,
  type Function as FunctionNode,
  type Pattern
} from 'acorn';
import { LiquerError } from '../../base/errors';
import type {
  ArgumentOptions,
  ArgumentSpec,
  ArgumentType,
  CommandFunction,
  ParameterSlot
} from './command';

interface Parameter {
  /** Empty for a destructured parameter. */
  name: string;
  rest: boolean;
  hasDefault: boolean;
  /** The default, where it is a literal. */
  literal?: unknown;
}

/** Read names, defaults and rest parameters from the function's own text. */
export function parametersOf(fn: CommandFunction): Parameter[] {
  const node = parseFunction(Function.prototype.toString.call(fn));
  if (node) return node.params.map(describe);
  throw new LiquerError(
    `Cannot read the parameters of "${fn.name}". Wrap a bound or built-in function in a plain one.`
  );
}

function parseFunction(source: string): FunctionNode | undefined {
  const options = { ecmaVersion: 'latest', allowImportExportEverywhere: true } as const;
  // A method's text is only valid inside an object.
  for (const text of [source, `{${source}}`]) {
    try {
      const node = parseExpressionAt(text, 0, options);
      const property = node.type === 'ObjectExpression' ? node.properties[0] : undefined;
      const value = property?.type === 'Property' ? property.value : node;
      if ('params' in value) return value;
    } catch {
      continue;
    }
  }
  return undefined;
}

function describe(pattern: Pattern): Parameter {
  if (pattern.type === 'RestElement') return { ...describe(pattern.argument), rest: true };
  if (pattern.type === 'AssignmentPattern') {
    return { ...describe(pattern.left), hasDefault: true, literal: literalOf(pattern.right) };
  }
  const name = pattern.type === 'Identifier' ? pattern.name : '';
  return { name, rest: false, hasDefault: false };
}

function literalOf(node: Expression): unknown {
  if (node.type === 'Literal') return node.regex ? undefined : node.value;
  const negated = node.type === 'UnaryExpression' && node.operator === '-';
  const magnitude = negated ? literalOf(node.argument) : undefined;
  return typeof magnitude === 'number' ? -magnitude : undefined;
}

const TYPE_OF_DEFAULT: Readonly<Record<string, ArgumentType>> = {
  string: 'str',
  number: 'float',
  bigint: 'bigint',
  boolean: 'bool'
};

/**
 * Decides what each parameter gets. `context` is known by its name, anywhere. The first of the
 * others is the input, unless the command starts a query; named `state`, it gets the whole state.
 * The rest are the query's arguments.
 */
export function slotsOf(
  parameters: readonly Parameter[],
  first: boolean,
  declared: (name: string) => ArgumentOptions
): ParameterSlot[] {
  const inputAt = first ? -1 : parameters.findIndex(({ name }) => name !== 'context');
  return parameters.map((parameter, index): ParameterSlot => {
    if (parameter.name === 'context') return 'context';
    if (parameter.name === 'state' && (index === 0 || index === inputAt)) return 'state';
    if (index !== inputAt) return specOf(parameter, index, declared(parameter.name));
    if (!parameter.rest) return 'input';
    throw new LiquerError(
      "A command's first parameter is its input; it cannot be a rest parameter"
    );
  });
}

function specOf(parameter: Parameter, index: number, declared: ArgumentOptions): ArgumentSpec {
  const fallback = declared.default ?? parameter.literal;
  return {
    ...declared,
    name: parameter.name || `argument${index}`,
    type: declared.type ?? TYPE_OF_DEFAULT[typeof fallback] ?? 'any',
    optional:
      declared.optional ?? (parameter.hasDefault || parameter.rest || 'default' in declared),
    multiple: parameter.rest,
    default: fallback
  };
}
