/** The table of hazards in docs/core.md. */
import { describe, expect, test } from 'vitest';
import { BRANCH_IF, CONDITION_BITS } from '../../../../hdl/processor/architecture/conditions.ts';
import { loadAddress, op } from '../../../../host/assembler/mnemonics.ts';
import { label, type Item, type Label } from '../../../../host/assembler/program.ts';
import { NO_UNITS } from '../../../emulator/programs/machines.ts';
import { Scenarios, type Outcome } from '../../../emulator/programs/scenarios.ts';
import { HP } from '../../../emulator/programs/stack-machine.ts';

const suite = new Scenarios({ parameters: { units: NO_UNITS } });

/** r3 is 1, r4 is 2 and r5 is `target`, which is also in the heap's first word. */
function costs(name: string, lost: Outcome['lost'], body: (target: Label) => Item[]): void {
  const target = label();
  const items = body(target);
  const setUp = [op.li(3, 1), op.li(4, 2), ...loadAddress(5, target), op.stw(5, 0, HP), op.mr(6, HP)];
  const outcome = suite.add(setUp, items.includes(target) ? items : [...items, target]);
  test(`${name}: ${JSON.stringify(lost)}`, () => expect(outcome().lost).toEqual(lost));
}

describe('operands', () => {
  costs('results used at once', {}, () => [
    op.add(3, 3, 4),
    op.rlwinm(3, 3, 2, 0, 31),
    op.addc(4, 3, 3),
    op.adde(4, 4, 3),
  ]);
  costs('a load used at once', { interlock: 1 }, () => [op.lwz(3, 0, HP), op.add(3, 3, 4)]);
  costs('a load used next but one', {}, () => [op.lwz(3, 0, HP), op.nop(), op.add(3, 3, 4)]);
  costs('a load stored at once', {}, () => [op.lwz(3, 0, HP), op.stw(3, 4, HP)]);
  costs('a store loaded at once', {}, () => [op.stw(3, 4, HP), op.lwz(4, 4, HP), op.stw(3, -4, 1), op.lwz(4, -4, 1)]);
  costs('a frame push', {}, () => [op.mflr(0), op.stwu(0, -16, 1), op.stw(3, 4, 1)]);
});

describe('branches', () => {
  costs('b', { branch: 1 }, (target) => [op.b(target), op.nop()]);
  costs('a compare, then a branch that is not taken', {}, (target) => [op.cmpw(3, 4), op.beq(target)]);
  costs('an overflow test', {}, (target) => [op.li(0, 0), op.mtxer(0), op['addo.'](3, 3, 4), op.bso(target)]);
  costs('a forward branch that is taken', { branch: 2 }, (target) => [op.cmpw(3, 4), op.blt(target), op.nop()]);
  costs('the same with a hint', { branch: 1 }, (target) => [
    op.cmpw(3, 4),
    op.bc(BRANCH_IF.set | 1, CONDITION_BITS.lt, target),
  ]);
  costs('a loop of two turns', { branch: 1 + 2 }, (top) => [op.mtctr(4), top, op.nop(), op.bdnz(top)]);
  costs('a return', { branch: 1 }, () => [op.lwz(0, 0, HP), op.mtlr(0), op.nop(), op.blr()]);
  costs('a jump to CTR just after it is set', { branch: 2 }, () => [op.lwz(0, 0, HP), op.mtctr(0), op.bctr()]);
});

describe('instructions of several cycles', () => {
  costs('multiply', { multicycle: 5 }, () => [op.mullw(3, 3, 4), op.add(3, 3, 3)]);
  costs('divide', { multicycle: 33 }, () => [op.divw(3, 3, 4), op.add(3, 3, 3)]);
  costs('load with update', { multicycle: 1 }, () => [op.lwzu(3, 4, 6)]);
  costs('load into r1', { multicycle: 1 }, () => [op.lwz(1, 0, HP)]);
  costs('a misaligned word', { multicycle: 4 }, () => [op.lwz(3, 1, HP)]);
  costs('store five words', { multicycle: 5 }, () => [op.stmw(27, 0, HP)]);
  costs('the same across 256 bytes', { multicycle: 10 }, () => [op.stmw(27, 248, HP)]);
});
