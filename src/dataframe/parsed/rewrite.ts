// Rewrites a plan to read parsed values (see plan/parsed.ts) from the copies that copies.ts keeps.
// Each step asks its input for the columns and parsed values that it needs. A parsed value is handed
// down for as long as its column passes through unchanged, and is looked for where that ends.
import { expressionSql } from '../../dialects/duckdb/expressions';
import { allOf, at, conjunctsOf, TRUE, type Expression } from '../../plan/expression';
import { isParsed } from '../../plan/parsed';
import type { Plan } from '../../plan/plan';
import {
  columnsIn,
  expressionsOf,
  inputsOf,
  mapColumns,
  mapExpressions,
  mapInputs,
  mapOperands,
  operandsOf,
  partsOf
} from '../../plan/walk';
import { copyWith, type Demand } from './copies';

type Of<Kind> = Extract<Plan, { kind: Kind }>;

/** A plan with the same rows as another, but perhaps other columns. */
interface Supply {
  readonly plan: Plan;
  /** Turns one of the expressions that were asked for into one over `plan`. */
  readonly translate: (value: Expression) => Expression;
}

const unchanged = (plan: Plan): Supply => ({ plan, translate: value => value });
const sourceOf = (value: Expression): number => columnsIn(value)[0];
const shifted = (value: Expression, by: number): Expression =>
  mapColumns(value, index => at(index + by));

/** A mark may have come to hold an aggregate, which is no value of one row. */
const isUnit = (node: Expression): boolean =>
  node.kind === 'column' ||
  (isParsed(node) &&
    new Set(columnsIn(node)).size === 1 &&
    partsOf(node).every(part => part.kind !== 'aggregate'));

/** The columns and parsed values that expressions are made of, each once. */
function unitsIn(values: readonly Expression[]): Expression[] {
  const find = (node: Expression): Expression[] =>
    isUnit(node) ? [node] : operandsOf(node).flatMap(find);
  return [...new Map(values.flatMap(find).map(unit => [expressionSql(unit), unit])).values()];
}

const mapUnits = (node: Expression, map: (unit: Expression) => Expression): Expression =>
  isUnit(node) ? map(node) : mapOperands(node, operand => mapUnits(operand, map));

const hasMark = (node: Expression): boolean => isParsed(node) || operandsOf(node).some(hasMark);
const marked = new WeakMap<Plan, boolean>();

function parses(plan: Plan): boolean {
  if (!marked.has(plan))
    marked.set(plan, inputsOf(plan).some(parses) || expressionsOf(plan).some(hasMark));
  return marked.get(plan)!;
}

/** A plan with the same rows and columns, which parses no text that a copy has parsed. */
export async function withParsedCopies(plan: Plan, demand: Demand = {}): Promise<Plan> {
  if (!parses(plan)) return plan;
  const all = Array.from({ length: plan.width }, (_, index) => at(index));
  const { plan: input, translate } = await supply(plan, all, demand);
  if (input === plan) return plan;
  return { kind: 'project', input, values: all.map(translate), width: plan.width };
}

async function supply(plan: Plan, values: readonly Expression[], demand: Demand): Promise<Supply> {
  const wanted = unitsIn(values);
  if (!wanted.some(isParsed) && !parses(plan)) return unchanged(plan);
  if (wanted.some(unit => isParsed(unit) && startsAt(plan, sourceOf(unit)))) {
    const copy = await copyWith(plan, wanted, demand, withParsedCopies);
    if (copy)
      return {
        plan: { kind: 'table', table: copy.table, width: copy.keys.length },
        translate: value => mapUnits(value, unit => at(copy.keys.indexOf(expressionSql(unit))))
      };
  }
  switch (plan.kind) {
    case 'project':
      return throughProject(plan, wanted, demand);
    case 'join':
      return throughJoin(plan, wanted, demand);
    case 'filter':
    case 'sort':
    case 'slice':
    case 'sample':
    case 'distinct':
    case 'window':
    case 'explode':
      return throughStep(plan, wanted, demand);
    case 'group': {
      const below = await supply(plan.input, expressionsOf(plan), {});
      if (below.plan === plan.input) return unchanged(plan);
      return unchanged(mapExpressions({ ...plan, input: below.plan }, below.translate));
    }
    default: {
      const inputs: Plan[] = [];
      for (const input of inputsOf(plan)) inputs.push(await withParsedCopies(input, demand));
      const isSame = inputsOf(plan).every((input, index) => input === inputs[index]);
      return unchanged(isSame ? plan : mapInputs(plan, () => inputs.shift()!));
    }
  }
}

/** Whether a plan's last step makes this column, as opposed to passing it on. */
const startsAt = (plan: Plan, index: number): boolean =>
  plan.kind === 'project'
    ? plan.values[index].kind !== 'column'
    : ['table', 'parquet', 'concat'].includes(plan.kind);

async function throughProject(
  plan: Of<'project'>,
  wanted: readonly Expression[],
  demand: Demand
): Promise<Supply> {
  const lowered = (unit: Expression): Expression =>
    startsAt(plan, sourceOf(unit))
      ? plan.values[sourceOf(unit)]
      : mapColumns(unit, index => plan.values[index]);
  const below = await supply(plan.input, wanted.map(lowered), demand);
  if (below.plan === plan.input) return unchanged(plan);
  const values: Expression[] = [];
  const results = new Map<string, Expression>();
  const sources = new Map<number, Expression>();
  const add = (value: Expression): Expression => at(values.push(value) - 1);
  for (const unit of wanted) {
    const [source, value] = [sourceOf(unit), below.translate(lowered(unit))];
    const isHandedDown = isParsed(unit) && !startsAt(plan, source);
    if (isHandedDown && value.kind === 'column') results.set(expressionSql(unit), add(value));
    else {
      // What no copy has is parsed where it was asked for, since fewer rows may get that far.
      if (!sources.has(source))
        sources.set(source, add(isHandedDown ? at(sourceOf(value)) : value));
      results.set(
        expressionSql(unit),
        mapColumns(unit, () => sources.get(source)!)
      );
    }
  }
  if (values.length === 0) add(TRUE);
  return {
    plan: { kind: 'project', input: below.plan, values, width: values.length },
    translate: value => mapUnits(value, unit => results.get(expressionSql(unit))!)
  };
}

type Step = Of<'filter' | 'sort' | 'slice' | 'sample' | 'distinct' | 'window' | 'explode'>;

/** For a step that gives its input's columns, and in a window's case some more after them. */
async function throughStep(
  plan: Step,
  wanted: readonly Expression[],
  demand: Demand
): Promise<Supply> {
  const { input } = plan;
  const exploded = plan.kind === 'explode' ? [plan.index] : [];
  const isAdded = (unit: Expression): boolean => sourceOf(unit) >= input.width;
  // After a slice or a sample few rows are left, and they are parsed there.
  const staysHere = (unit: Expression): boolean =>
    plan.kind === 'slice' || plan.kind === 'sample' || exploded.includes(sourceOf(unit));
  const asked = wanted.flatMap(unit =>
    isAdded(unit) ? [] : staysHere(unit) ? at(sourceOf(unit)) : unit
  );
  const own = [...expressionsOf(plan), ...exploded.map(at)];
  const below = await supply(input, [...asked, ...own], demandBelow(plan, asked, demand));
  if (below.plan === input) return unchanged(plan);
  const growth = below.plan.width - input.width;
  const moved = (index: number): Expression => below.translate(at(index));
  const step = { ...mapExpressions(plan, below.translate), input: below.plan };
  return {
    plan: {
      ...step,
      ...(plan.kind === 'explode' && { index: sourceOf(moved(plan.index)) }),
      width: plan.width + growth
    },
    translate: value =>
      mapUnits(value, unit => {
        if (isAdded(unit)) return shifted(unit, growth);
        return staysHere(unit) ? mapColumns(unit, moved) : below.translate(unit);
      })
  };
}

function demandBelow(plan: Step, asked: readonly Expression[], demand: Demand): Demand {
  const isParsing = expressionsOf(plan).some(hasMark);
  switch (plan.kind) {
    case 'slice':
      return plan.count === undefined ? demand : { isLimited: true };
    case 'filter': {
      if (!isParsing) return { ...demand, remaining: demand.remaining ?? plan };
      // DuckDB runs the cheap tests first.
      const cheap = conjunctsOf(plan.test).filter(test => !hasMark(test));
      return { ...demand, remaining: cheap[0] && { ...plan, test: allOf(cheap) } };
    }
    case 'sort':
    case 'distinct':
      // These read all their input, but a value that only later steps need may be spared that.
      return isParsing || !asked.some(isParsed) ? {} : demand;
    default:
      return demand;
  }
}

async function throughJoin(
  plan: Of<'join'>,
  wanted: readonly Expression[],
  demand: Demand
): Promise<Supply> {
  const [left, right] = plan.inputs;
  const isLeft = (unit: Expression): boolean => sourceOf(unit) < left.width;
  const units = unitsIn([...wanted, plan.on]);
  const below = hasMark(plan.on) ? {} : { ...demand, remaining: demand.remaining ?? plan };
  const first = await supply(left, units.filter(isLeft), below);
  const second = await supply(
    right,
    units.flatMap(unit => (isLeft(unit) ? [] : shifted(unit, -left.width))),
    below
  );
  if (first.plan === left && second.plan === right) return unchanged(plan);
  const translate = (value: Expression): Expression =>
    mapUnits(value, unit =>
      isLeft(unit)
        ? first.translate(unit)
        : shifted(second.translate(shifted(unit, -left.width)), first.plan.width)
    );
  const width = first.plan.width + (plan.width > left.width ? second.plan.width : 0);
  const inputs = [first.plan, second.plan] as const;
  return { plan: { ...plan, inputs, on: translate(plan.on), width }, translate };
}
