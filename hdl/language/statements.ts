import type { Pattern } from './netlist/netlist.ts';
import { type Block, currentInstance, OTHERWISE } from './elaboration/context.ts';
import { ConditionChain, Switch } from './elaboration/decisions.ts';
import { type Net, requireVisible } from './elaboration/net.ts';
import { DesignError, Site } from './elaboration/site.ts';
import { type Condition, conditionNet } from './expressions.ts';
import { register } from './signals.ts';
import { type Enum, enumeration } from './values/enumeration.ts';
import type { SInt, UInt } from './values/integer.ts';
import { describeValue, NETS, patternOf, SHAPE, type Value } from './values/shape.ts';

/** Statements. The function runs once, during elaboration, whatever the conditions around it. */
export type Body = () => void;

export interface WhenChain {
  elseWhen(condition: Condition, body: Body): WhenChain;
  otherwise(body: Body): void;
}

/** Makes the assignments, writes and assertions in `body` apply only in cycles where `condition` is high. */
export function when(condition: Condition, body: Body): WhenChain {
  return addArm(currentInstance().block, new ConditionChain(), conditionNet(condition), body);
}

function addArm(parent: Block, decision: ConditionChain, condition: Net, body: Body): WhenChain {
  const here = currentInstance();
  requireVisible(condition);
  const arm = decision.add(condition, new Site());
  here.inArm({ parent, decision, arm }, body);
  let isContinued = false;
  /** A link that is continued a second time starts a chain of its own, for the cycles that get past it. */
  const proceed = <T>(inChain: () => T, afresh: () => T): T => {
    if (!isContinued) {
      isContinued = true;
      return inChain();
    }
    let result: T;
    addArm(parent, new ConditionChain(), decision.reaches(arm + 1), () => (result = afresh()));
    return result!;
  };
  return {
    elseWhen: (next, nextBody) =>
      proceed(
        () => addArm(parent, decision, conditionNet(next), nextBody),
        () => when(next, nextBody),
      ),
    otherwise: (lastBody) => proceed(() => here.inArm({ parent, decision, arm: OTHERWISE }, lastBody), lastBody),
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
  const [[selector], [{ enumeration }]] = [subject[NETS], subject[SHAPE].leaves];
  requireVisible(selector);
  const decision = new Switch(selector, new Site(), enumeration && Object.values(enumeration.codes));

  function reachablePattern(label: unknown): Pattern {
    const pattern = patternOf(subject, label);
    if (decision.covers(pattern)) {
      throw new DesignError(`case ${label} of ${describeValue(subject)} can never apply; an earlier case covers it`);
    }
    return pattern;
  }

  const chain: SwitchChain<unknown> = {
    case(labels, body) {
      const arm = decision.add((Array.isArray(labels) ? labels : [labels]).map(reachablePattern));
      here.inArm({ parent, decision, arm }, body);
      return chain;
    },
    default: (body) => here.inArm({ parent, decision, arm: OTHERWISE }, body),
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
