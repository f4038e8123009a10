// The unit of each expression in a user's SQL, and the conversions that are needed where the count of
// a duration meets another duration or a time. units.ts does the same for tables and queries.
import { finestUnit, secondsOfClock, unitAfter } from '../../../plan/counts';
import type { Operator } from '../../../plan/expression';
import { IN_QUERIES } from '../../../plan/time-spellings';
import type { Node } from '../syntax';

/** What is known of a value: it counts a duration, or is a date, a time or an interval, or neither. */
export interface Measure {
  readonly perSecond?: number;
  readonly isTime?: boolean;
}

/** What an expression needs of the query around it. */
export interface Surroundings {
  column(path: readonly string[]): Measure;
  /** The first column of a subquery. */
  subquery(query: Node): Measure;
  /** Replace the node, in place, by this SQL, in which `$1` stands for the node. */
  wrap(node: Node, sql: string): void;
}

const TIME: Measure = { isTime: true };
/** Functions whose result is in the unit of their first argument. */
const KEEPS_UNIT =
  /^(abs|round|floor|ceil(ing)?|trunc|f?sum|f?avg|mean|median|mode|mad|min|max|first|last|any_value|(first|last|nth)_value|arg_?m(in|ax)|m(in|ax)_by|quantile(_cont|_disc)?|approx_quantile|stddev(_samp|_pop)?)$/;
const PICKS_ONE = /^(least|greatest|ifnull|nullif|lag|lead|if)$/;
const MAKES_TIME =
  /^(to_(timestamp|[a-z]*(second|minute|hour|day|week|month|year)s)|now|today|date_?trunc|make_(date|time\w*)|(try_)?strptime|timezone|time_bucket|age|date_add)$/;
/** Functions that take an interval and no number. */
const NEEDS_INTERVAL = /^(epoch|date_?part|date_add|time_bucket|day|hour|minute|second)$/;
const NUMBER_TYPE = /INT(EGER)?$|^(FLOAT|DOUBLE|DECIMAL)$/;
const TIME_TYPE = /^(DATE|TIME|INTERVAL)/;

/** Converts a count to a finer unit. Wide integers cannot overflow, and leave a float a float. */
export const rescalingSql = (from: number, to: number): string =>
  `$1 * CAST(${to / from} AS HUGEINT)`;

export const intervalSql = (perSecond: number): string =>
  `to_microseconds(CAST(${perSecond > 1e6 ? '$1 / 1000' : rescalingSql(perSecond, 1e6)} AS BIGINT))`;

function numberIn(node: Node): number | undefined {
  if (node.class !== 'CONSTANT' || !NUMBER_TYPE.test(node.value.type.id)) return undefined;
  return Number(node.value.value) / 10 ** (node.value.type.type_info?.scale ?? 0);
}

/** Finds what an expression measures, and converts its operands where their units differ. */
export function measure(node: Node, around: Surroundings): Measure {
  const all = (nodes: Node[]): Measure[] => nodes.map(each => measure(each, around));
  const alike = (nodes: Node[]): Measure => makeAlike(nodes, all(nodes), around);
  switch (node.class) {
    case 'COLUMN_REF':
      return around.column(node.column_names);
    case 'CONSTANT':
      return {};
    case 'CAST': {
      const [{ perSecond }, { id }] = [measure(node.child, around), node.cast_type];
      if (perSecond && id === 'INTERVAL') around.wrap(node.child, intervalSql(perSecond));
      return TIME_TYPE.test(id) ? TIME : NUMBER_TYPE.test(id) ? { perSecond } : {};
    }
    case 'COMPARISON':
      alike([node.left, node.right]);
      return {};
    case 'BETWEEN':
      alike([node.input, node.lower, node.upper]);
      return {};
    case 'CASE':
      all(node.case_checks.map((check: Node) => check.when_expr));
      return alike([...node.case_checks.map((check: Node) => check.then_expr), node.else_expr]);
    case 'SUBQUERY':
      return measureSubquery(node, around);
    case 'FUNCTION':
    case 'WINDOW':
      return measureCall(node, around);
  }
  if (node.type === 'OPERATOR_COALESCE') return alike(node.children);
  if (/^COMPARE_(NOT_)?IN$/.test(node.type)) alike(node.children);
  else measureWithin(Object.values(node), around);
  return {};
}

/** `measure` for each outermost expression in a part of a tree. */
export function measureWithin(part: unknown, around: Surroundings): void {
  if (typeof part !== 'object' || part === null) return;
  if ('class' in part) measure(part, around);
  else for (const child of Object.values(part)) measureWithin(child, around);
}

function measureSubquery(node: Node, around: Surroundings): Measure {
  const inner = around.subquery(node.subquery.node);
  if (!node.child) return node.subquery_type === 'SCALAR' ? inner : {};
  // `x IN (SELECT …)`. Only x can be converted here, so it may be to a coarser unit.
  const { perSecond, isTime } = measure(node.child, around);
  if (perSecond && inner.isTime) around.wrap(node.child, intervalSql(perSecond));
  const from = isTime ? 1e6 : perSecond;
  if (!from || !inner.perSecond || (from === inner.perSecond && !isTime)) return {};
  const sql =
    from < inner.perSecond ? rescalingSql(from, inner.perSecond) : `$1 / ${from / inner.perSecond}`;
  around.wrap(node.child, isTime ? sql.replace('$1', () => 'epoch_us($1)') : sql);
  return {};
}

function measureCall(node: Node, around: Surroundings): Measure {
  const { children, default_expr: fallback, ...clauses } = node;
  measureWithin(Object.values(clauses), around);
  const name = node.function_name.toLowerCase();
  const operands: Node[] = [...children, ...(fallback ? [fallback] : [])];
  const found = operands.map(each => measure(each, around));
  if (/^([-+*/%]|\/\/)$/.test(name))
    return operands.length < 2 ? found[0] : measureArithmetic(name[0], operands, found, around);
  if (PICKS_ONE.test(name)) return makeAlike(operands, found, around);
  if (NEEDS_INTERVAL.test(name)) makeAlike(operands, [...found, TIME], around);
  return MAKES_TIME.test(name) ? TIME : KEEPS_UNIT.test(name) ? (found[0] ?? {}) : {};
}

function measureArithmetic(
  operator: Operator,
  operands: Node[],
  found: Measure[],
  around: Surroundings
): Measure {
  if (operator === '+' || operator === '-' || operator === '%')
    return makeAlike(operands, found, around);
  const time = found.findIndex(each => each.isTime);
  // DuckDB cannot divide by an interval.
  if (operator === '/' && time >= 0 && found[1 - time].perSecond) {
    around.wrap(operands[time], 'epoch_us($1)');
    found[time] = { perSecond: 1e6 };
  } else if (time >= 0) return TIME;
  if (found.every(each => each.perSecond)) makeAlike(operands, found, around);
  const constant = numberIn(operands[0]) ?? numberIn(operands[1]);
  return { perSecond: unitAfter(found[0], operator, found[1], constant) };
}

/** Turns counts into intervals beside a time, and otherwise into the finest of their units. */
function makeAlike(nodes: Node[], given: Measure[], around: Surroundings): Measure {
  const hasTime = given.some(each => each.isTime);
  const unit = finestUnit(given);
  if (!unit) return hasTime ? TIME : {};
  const found = given.map((each, index): Measure => {
    const text = nodes[index]?.class === 'CONSTANT' && nodes[index].value.value;
    if (hasTime || typeof text !== 'string') return each;
    // DuckDB would read '1:30:00' as the number that the other side is.
    const seconds = secondsOfClock(text);
    if (!seconds && !IN_QUERIES.duration.test(text)) return each;
    const isFine = seconds && unit > 1e6;
    const exact = `CAST(CAST('${seconds}' AS DECIMAL(38,9)) * 1000000000 AS HUGEINT)`;
    around.wrap(nodes[index], isFine ? exact : 'epoch_us(CAST($1 AS INTERVAL))');
    return { perSecond: isFine ? 1e9 : 1e6 };
  });
  const finest = finestUnit(found)!;
  found.forEach(({ perSecond }, index) => {
    if (perSecond && (hasTime || perSecond < finest))
      around.wrap(nodes[index], hasTime ? intervalSql(perSecond) : rescalingSql(perSecond, finest));
  });
  return hasTime ? TIME : { perSecond: finest };
}
