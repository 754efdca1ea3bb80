/**
 * What the checking units promise, as assertions for the simulator and for proof. They use none of the units' logic,
 * and are put in other terms, so that a broken comparator cannot agree with them.
 */
import { POINTER_BIT } from '../architecture/objects.ts';
import { REGISTERS } from '../architecture/registers.ts';
import type { Candidate, RegisterWrite } from '../core/stages.ts';
import { all, any, assert, not, when, type Bit } from '../../language/index.ts';
import type { Word } from '../memory/ports.ts';

/** A stack object may be stored only in the stack, and there only at or below its own address. */
export function assertTro({ check, data, result: address }: Candidate, commits: Bit): void {
  when(all(check.is('eviction', 'result'), commits), () => {
    const pointsIntoStack = data.and(0x8000_0000 + POINTER_BIT).eq(0x8000_0000 + POINTER_BIT);
    const borrows = data.low(31).subWide(address.low(31)).msb();
    assert(
      any(not(pointsIntoStack), all(address.msb(), not(borrows))),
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
