import type { Pattern } from './netlist/netlist.ts';
import { matchingCase } from './netlist/semantics.ts';
import { type Block, currentInstance, type Decision, OTHERWISE } from './elaboration/context.ts';
import { requireVisible } from './elaboration/net.ts';
import { DesignError, Site } from './elaboration/site.ts';
import { type Condition, conditionNet } from './expressions.ts';
import { register } from './signals.ts';
import { type Enum, enumeration } from './values/enumeration.ts';
import type { SInt, UInt } from './values/integer.ts';
import { coversEverything, patternOf } from './values/pattern.ts';
import { describeValue, NETS, SHAPE, type Value } from './values/shape.ts';

/** Statements. The function runs once, during elaboration, whatever the conditions around it. */
export type Body = () => void;

export interface WhenChain {
  elseWhen(condition: Condition, body: Body): WhenChain;
  otherwise(body: Body): void;
}

/** Makes the assignments, writes and assertions in `body` apply only in cycles where `condition` is high. */
export function when(condition: Condition, body: Body): WhenChain {
  return whenWithin(currentInstance().block, condition, body);
}

function whenWithin(parent: Block, condition: Condition, body: Body): WhenChain {
  const here = currentInstance();
  const decision: Decision = { selector: conditionNet(condition), site: new Site() };
  requireVisible(decision.selector);
  here.inBlock({ within: { parent, decision, arm: 0 } }, body);
  const rest: Block = { within: { parent, decision, arm: OTHERWISE } };
  return {
    elseWhen: (next, nextBody) => whenWithin(rest, next, nextBody),
    otherwise: (lastBody) => here.inBlock(rest, lastBody),
  };
}

export interface SwitchChain<Label> {
  case(labels: Label | readonly Label[], body: Body): SwitchChain<Label>;
  default(body: Body): void;
}

/** Applies the first case that matches: by member name, by number, or by a bit pattern such as `'01--'`. */
export function switchOn<M extends string>(subject: Enum<M>): SwitchChain<M>;
export function switchOn(subject: UInt | SInt): SwitchChain<number | bigint | string>;
export function switchOn(subject: Value): SwitchChain<unknown> {
  const here = currentInstance();
  const parent = here.block;
  const cases: Pattern[][] = [];
  const exhaustive = (): boolean => {
    const codes = subject[SHAPE].leaves[0].enumeration?.codes;
    if (!codes) return coversEverything(cases.flat());
    return Object.values(codes).every((code) => matchingCase(cases, BigInt(code)) < cases.length);
  };
  const decision: Decision = { selector: subject[NETS][0], site: new Site(), cases, exhaustive };
  requireVisible(decision.selector);

  function reachablePattern(label: unknown): Pattern {
    const pattern = patternOf(subject, label);
    const hides = ({ value, mask }: Pattern): boolean =>
      (mask & ~pattern.mask) === 0n && (pattern.value & mask) === value;
    if (cases.some((patterns) => patterns.some(hides))) {
      throw new DesignError(`case ${label} of ${describeValue(subject)} can never apply; an earlier case covers it`);
    }
    return pattern;
  }

  const chain: SwitchChain<unknown> = {
    case(labels, body) {
      const arm = cases.push((Array.isArray(labels) ? labels : [labels]).map(reachablePattern)) - 1;
      here.inBlock({ within: { parent, decision, arm } }, body);
      return chain;
    },
    default: (body) => here.inBlock({ within: { parent, decision, arm: OTHERWISE } }, body),
  };
  return chain;
}

/** A register that starts in the first state, and a switch on it. Each state's body may `goTo` another. */
export function stateMachine<State extends string>(
  name: string,
  states: Record<State, (goTo: (next: NoInfer<State>) => void) => void>,
): Enum<State> {
  const members = Object.keys(states) as State[];
  const state = register(name, enumeration(`${currentInstance().component}.${name}`, members));
  const chain = switchOn(state);
  for (const member of members) chain.case(member, () => states[member]((next) => state.set(next)));
  return state;
}
