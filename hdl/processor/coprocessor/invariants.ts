/**
 * What the checking units promise, as assertions for the simulator and for proof. They use none of the units' logic,
 * and are put in other terms, so that a broken comparator cannot agree with them.
 */
import { POINTER_BIT } from '../architecture/objects.ts';
import { REGISTERS } from '../architecture/registers.ts';
import type { Candidate, RegisterWrite, Takeover } from '../core/stages.ts';
import { all, any, assert, Bit, not, register, when, type ValueOf } from '../../language/index.ts';
import { VECTORS } from '../architecture/memory-map.ts';
import type { Word } from '../memory/ports.ts';
import type { MemoryUse } from './trap.ts';

/** A stack object may be stored only in the stack, and there only at or below its own address. */
function isYounger(data: Word, address: Word): Bit {
  const pointsIntoStack = data.and(0x8000_0000 + POINTER_BIT).eq(0x8000_0000 + POINTER_BIT);
  const borrows = data.low(31).subWide(address.low(31)).msb();
  return all(pointsIntoStack, any(not(address.msb()), borrows));
}

export function assertTro({ check, data, result: address }: Candidate, commits: Bit): void {
  when(all(check.is('eviction', 'result'), commits), () => {
    assert(
      not(isYounger(data, address)),
      'a checked store committed a pointer to an object younger than its destination',
    );
  });
}

/** `write` is what an instruction commits to the register file. */
export function assertAboveLimit(write: RegisterWrite, limit: Word): void {
  when(all(write.register.eq(REGISTERS.stack), write.valid), () => {
    assert(not(write.value.subWide(limit).msb()), 'an instruction committed a value below the stack limit to r1');
  });
}

export function assertWithinHeap({ check, result }: Candidate, commits: Bit, limit: Word): void {
  when(all(check.eq('claim'), commits), () => {
    assert(not(limit.subWide(result).msb()), 'a claim committed an address past the heap limit');
  });
}

/**
 * The copier may store a pointer to something younger than its destination, but the program must never run on with it
 * there: the trap has to end at a handler that scans, or in a fault. `knows` is the copier's own record of that debt.
 */
export function assertCopiesAreScanned(
  { borrowed, access, sideWrite }: ValueOf<typeof MemoryUse>,
  { runs, restart, faults }: ValueOf<typeof Takeover>,
  knows: Bit,
): void {
  const breaks = any(
    all(borrowed, access.command.eq('store'), isYounger(access.data, access.address)),
    all(sideWrite.valid, isYounger(sideWrite.data, sideWrite.address)),
  );
  const owed = register('owesScan', Bit);
  const settles = any(faults, all(restart.valid, restart.pc.is(VECTORS.scan, VECTORS.overflow)));
  owed.set(all(any(owed, breaks), not(settles)));
  when(any(owed, breaks), () =>
    assert(runs, 'the program ran on after the copier stored a pointer to a younger object'),
  );
  // A trap can last any number of cycles, so a proof by induction needs this to stand on.
  when(owed, () => assert(knows, 'the copier forgot a pointer to a younger object'));
}
