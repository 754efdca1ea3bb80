/** Where paths meet: chooses where the values will be, and makes each path agree. */
import { TAG_MASK } from '../../../../hdl/processor/architecture/objects.ts';
import { recalls } from '../flow/facts.ts';
import { REACH, source, type Block, type Edge, type Temp } from '../flow/flow.ts';
import { placementOf } from '../target.ts';
import type { Allocator } from './allocator.ts';
import { Frame } from './frame.ts';
import type { Loop } from './loops.ts';
import { FIRST_SLOT, moveAll, type Move } from './moves.ts';
import { State } from './state.ts';

export interface Arrival {
  readonly edge: Edge;
  readonly state: State;
  readonly cold: boolean;
}

/** A loop leaves this many registers for its own temps. */
const SPARE_REGISTERS = 4;

/** Follows one of the paths that are not cold, so that this one needs no moves. */
export function chooseState(block: Block, arrivals: readonly Arrival[], pool: readonly number[], loop?: Loop): State {
  const hot = arrivals.some(({ cold }) => !cold) ? arrivals.filter(({ cold }) => !cold) : arrivals;
  const model = hot.find(({ state }) => state.frame) ?? hot[0];
  const live = [...block.live];
  const isPointedAt = block.isEntered || live.some(({ reach }) => reach > REACH.OLDER);
  const holdsObjects = isPointedAt && arrivals.some(({ state }) => state.frame);
  const state = new State();
  state.frame = model.state.frame ?? (holdsObjects || loop?.needsFrame ? new Frame() : undefined);

  const homeless: Temp[] = [];
  const toSave: Temp[] = [];
  const isParameter = (temp: Temp): boolean => block.parameters.includes(temp);
  for (const temp of [...live.filter((other) => !isParameter(other)), ...live.filter(isParameter)]) {
    const value = source(model.edge, temp);
    const [register, slot] = [value.kind === 'temp' ? model.state.registerOf(value) : -1, model.state.slotOf(value)];
    const waitsOutCalls = loop?.calls && !isParameter(temp);
    const inRegister = register >= 0 && !state.registers[register] && !waitsOutCalls;
    const savedByAll = hot.every((other) => other.state.slotOf(source(other.edge, temp)) === slot);
    const inSlot = slot >= 0 && !state.slots[slot] && (savedByAll || !inRegister) && !(loop && isParameter(temp));
    if (inRegister) state.put(register, temp);
    // A cold path will test again, which is safe only if it knows the tag too.
    if (inRegister && !loop && hot.every((other) => isFresh(other.state, temp)) && hasKnownTag(block, temp)) {
      state.fresh[register] = model.state.fresh[register];
    }
    if (inSlot) state.slots[slot] = temp;
    if (!inRegister && !inSlot) (waitsOutCalls ? toSave : homeless).push(temp);
  }
  for (const temp of homeless) {
    const register = state.choose(temp, pool);
    if (register === undefined) toSave.push(temp);
    else state.put(register, temp);
  }
  for (const temp of toSave) {
    state.frame ??= new Frame();
    state.takeSlot(temp);
  }
  if (loop) prepareLoop(block, state, pool, loop);
  return state;
}

function hasKnownTag({ knowledge }: Block, temp: Temp): boolean {
  return (temp.known.mask & TAG_MASK) === TAG_MASK || recalls(knowledge, temp.identity ?? temp, TAG_MASK);
}

function isFresh(state: State, temp: Temp): boolean {
  return state.fresh[state.registerOf(temp)] !== undefined;
}

function prepareLoop({ live, parameters }: Block, state: State, pool: readonly number[], { calls, uses }: Loop): void {
  for (const temp of calls ? [] : live) {
    const free = pool.filter((register) => !state.registers[register]);
    if (uses.has(temp) && state.registerOf(temp) < 0 && free.length > SPARE_REGISTERS) state.put(free[0], temp);
  }
  for (const temp of parameters) if (state.registerOf(temp) >= 0) temp.hint = state.registerOf(temp);
}

/** Emits the code that takes the allocator's state to `wanted`, along `edge`. */
export function conform(allocator: Allocator, edge: Edge, wanted: State): void {
  const { code, state, checks } = allocator;
  const { live } = edge.target;
  state.keepOnly(new Set([...live].map((temp) => source(edge, temp)).filter((value) => value.kind === 'temp')));
  wanted.frame?.merge(allocator.needFrame());
  const moves: Move[] = [];
  const stale: number[] = [];
  for (const temp of live) {
    const [value, register, slot] = [source(edge, temp), wanted.registerOf(temp), wanted.slotOf(temp)];
    if (register >= 0) moves.push({ to: register, value });
    if (slot >= 0) moves.push({ to: FIRST_SLOT + slot, value });
    if (wanted.fresh[register] !== undefined && !isFresh(state, temp)) stale.push(register);
  }
  moveAll(allocator, moves);
  if (!wanted.frame) allocator.pop();
  // Only an object in a frame leaves a stale address behind. A nursery is emptied all at once.
  if (placementOf(code.linkage.target) !== 'frame') return;
  for (const register of stale) checks.refresh(code, register, wanted.fresh[register]!);
}
