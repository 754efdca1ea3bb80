import { access, add, and, apply, below, branch, branchIf, type Code, equal, get, isZero } from '../../../wasm/code.ts';
import { type Label, or, sequence, set, sub, when } from '../../../wasm/code.ts';
import { WasmFunction } from '../../../wasm/function.ts';
import type { Storage } from '../../storage.ts';
import { EXITED } from '../emit-cycle.ts';
import { cycles, failed, RUN, stops } from '../loops.ts';
import { STRAY, stray } from '../memo/layout.ts';
import { addressOf } from '../node.ts';
import type { Mode } from './fields.ts';

/** A `Stepper` that goes from mode to mode. The table has the loop of each, and then the general one. */
export function dispatchFunction(modes: readonly Mode[], storage: Storage): WasmFunction {
  const fn = new WasmFunction(RUN);
  /** `refused` has a bit for each mode whose code has exited in the present cycle. */
  const [done, latest, refused] = [fn.local('i32'), fn.local('i32'), fn.local('i32')];
  const enter = (slot: number, most: Code): Code =>
    set(
      latest,
      sequence(most, stops, slot, () => fn.callIndirect(0)),
    );
  const [out, again, called] = [fn.begin('block').depth, fn.begin('loop').depth, fn.begin('block').depth];
  for (const [slot, mode] of modes.entries()) {
    const other = fn.begin('block').depth;
    sequence(
      branchIf(and(get(refused), 1 << slot), other),
      unlessIn(mode, other),
      enter(slot, sub(cycles, get(done))),
      branchIf(below(get(latest), EXITED), called),
      when(equal(get(latest), EXITED), sequence(set(refused, or(get(refused), 1 << slot)), branch(other))),
      set(done, add(get(done), sub(get(latest), EXITED))),
      set(refused, 1 << slot),
      branch(again),
      apply('end'),
    )(fn);
  }
  sequence(
    stray(STRAY.mode, storage),
    enter(modes.length, 1),
    apply('end'),
    branchIf(isZero(get(latest)), out),
    set(done, add(get(done), get(latest))),
    set(refused, 0),
    branchIf(failed, out),
    branchIf(below(get(done), cycles), again),
  )(fn);
  return fn.op('end').op('end').get(done);
}

/** One test for each word of state that the mode has a field in. Its code tests the computed ones itself. */
function unlessIn(mode: Mode, label: Label): Code {
  const words = new Map<number, { mask: number; bits: number }>();
  for (const [{ node, state }, value] of mode) {
    if (!state) continue;
    const offset = node.kind.op === 'slice' ? node.kind.offset : 0;
    const [address, shift] = [addressOf(state) + (offset >> 5), offset % 32];
    const { mask, bits } = words.get(address) ?? { mask: 0, bits: 0 };
    const own = node === state ? -1 : (2 ** node.width - 1) << shift;
    words.set(address, { mask: mask | own, bits: bits | (value << shift) });
  }
  const tests = [...words].map(([address, { mask, bits }]) => {
    const word = access('i32.load', 4 * address, 0);
    return branchIf(apply('i32.ne', mask === -1 ? word : and(word, mask), bits), label);
  });
  return sequence(...tests);
}
