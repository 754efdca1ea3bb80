import { ones } from './netlist/semantics.ts';
import { concatNet, logicNet, muxNet, type Net } from './elaboration/net.ts';
import { DesignError } from './elaboration/site.ts';
import { Bit, type Literal, type UInt, unsigned } from './values/integer.ts';
import { describeValue, isValue, type Like, NETS, SHAPE, type Value } from './values/shape.ts';
import { requirePositive, type TotalWidth } from './values/width.ts';

/** A one-bit value, or a parameter of the design that stands for one. */
export type Condition = Bit | boolean;

export function conditionNet(condition: Condition): Net {
  return Bit.netsOf(condition, () => 'a condition')[0];
}

/** High when every condition is. Put the one that is usually low first: the simulator can then skip the rest. */
export function all(...conditions: readonly Condition[]): Bit {
  return combine('and', true, conditions);
}

/** High when at least one condition is. */
export function any(...conditions: readonly Condition[]): Bit {
  return combine('or', false, conditions);
}

export function not(condition: Condition): Bit {
  return unsigned(conditionNet(condition)).not();
}

function combine(op: 'and' | 'or', neutral: boolean, conditions: readonly Condition[]): Bit {
  const nets = conditions.filter((condition) => condition !== neutral).map(conditionNet);
  return nets.length === 0 ? Bit.of(neutral) : unsigned(nets.reduce((a, b) => logicNet(op, 1, [a, b])));
}

/** The parts side by side, the first in the most significant place. */
export function cat<const Parts extends readonly Value[]>(...parts: Parts): UInt<TotalWidth<Parts>> {
  requirePositive('the number of parts in `cat`', parts.length);
  const bare = parts.findIndex((part) => !isValue(part));
  if (bare >= 0) throw new DesignError(`\`cat\` cannot tell the width of ${parts[bare]}; write uint(width).of(value)`);
  return unsigned(concatNet(parts.flatMap((part) => part[NETS])));
}

/** `ifTrue` when the condition is high, else `ifFalse`. One of the two may be a literal. */
export function mux<V extends Value>(condition: Condition, ifTrue: V, ifFalse: NoInfer<Like<V>>): V;
export function mux<V extends Value>(condition: Condition, ifTrue: NoInfer<Like<V>>, ifFalse: V): V;
export function mux(condition: Condition, ifTrue: unknown, ifFalse: unknown): Value {
  const net = conditionNet(condition);
  return choose('mux', [ifTrue, ifFalse], ([a, b]) => muxNet(net, a, b));
}

/** The value beside the first condition that is high, or else `otherwise`. */
export function priority<V extends Value>(
  choices: readonly (readonly [Condition, NoInfer<Like<V>>])[],
  otherwise: V,
): V {
  return choices.reduceRight<V>((rest, [condition, value]) => mux<V>(condition, value, rest), otherwise);
}

/** `choices[index]`. If the index can run past the end, `otherwise` must say what it then gives. */
export function select<V extends Value>(index: UInt, choices: readonly (V | Literal)[], otherwise?: V | Literal): V {
  const reach = 2 ** index.width;
  if (choices.length > reach || (choices.length < reach && otherwise === undefined)) {
    throw new DesignError(
      `${describeValue(index)} selects among ${reach} values, but there are ${choices.length}` +
        (choices.length < reach ? '; give `select` a third argument for the rest' : ''),
    );
  }
  const arms = choices.length < reach ? [...choices, otherwise] : choices;
  const cases = arms.slice(1).map((_, value) => [{ value: BigInt(value), mask: ones(index.width) }]);
  return choose('select', arms, (nets) =>
    logicNet({ op: 'switch', cases }, nets[0].width, [...index[NETS], ...nets]),
  ) as V;
}

/** Combines alternatives of one shape leaf by leaf. */
function choose(operator: string, alternatives: readonly unknown[], combineLeaf: (nets: Net[]) => Net): Value {
  const model = alternatives.find(isValue);
  if (!model) throw new DesignError(`\`${operator}\` cannot tell the width of its result; write uint(width).of(value)`);
  const shape = model[SHAPE];
  const leaves = alternatives.map((like) => shape.netsOf(like, () => `in \`${operator}\`, ${describeValue(model)}`));
  return shape.wrap(shape.leaves.map((_, i) => combineLeaf(leaves.map((nets) => nets[i]))));
}
