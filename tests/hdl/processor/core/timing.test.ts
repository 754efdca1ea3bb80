/** The table of hazards in docs/core.md. */
import { describe, expect, test } from 'vitest';
import { BRANCH_IF, CONDITION_BITS } from '../../../../hdl/processor/architecture/conditions.ts';
import { loadAddress, loadConstant, op } from '../../../../host/assembler/mnemonics.ts';
import { label, type Item, type Label } from '../../../../host/assembler/program.ts';
import { NO_UNITS, TUNED } from '../../../emulator/programs/machines.ts';
import { Scenarios, type Outcome } from '../../../emulator/programs/scenarios.ts';
import { HP } from '../../../emulator/programs/stack-machine.ts';

const standard = new Scenarios({ parameters: { units: NO_UNITS } });
const tuned = new Scenarios({ parameters: { ...TUNED, units: NO_UNITS } });

/** r3 is 1, r4 is 2 and r5 is `target`, which is also in the heap's first word. */
function costs(name: string, lost: Outcome['lost'], body: (target: Label) => Item[], suite = standard): void {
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

describe('the tuned parts', () => {
  const withTuned = (name: string, lost: Outcome['lost'], body: (target: Label) => Item[]) =>
    costs(name, lost, body, tuned);
  withTuned('b', {}, (target) => [op.b(target), op.nop()]);
  withTuned('a forward branch that is taken', {}, (target) => [op.cmpw(3, 4), op.blt(target), op.nop()]);
  withTuned('a jump to CTR just after it is set', {}, (target) => [op.mtctr(5), op.bctr(), op.nop(), target]);
  const leaf = label();
  const procedure = [leaf, op.mflr(0), op.nop(), op.nop(), op.mtlr(0), op.blr()];
  withTuned('two calls of one procedure', {}, (end) => [op.bl(leaf), op.bl(leaf), op.b(end), ...procedure]);

  const [handler, callee, outer] = [label(), label(), label()];
  const rest = [op.nop(), op.nop(), op.nop()];
  // As at an underflow: the return goes to a handler, which goes on to the true address. Only the first is mispredicted.
  withTuned('a return by way of a handler', { branch: 2 }, (end) => [
    ...[op.bl(outer), op.b(end)],
    ...[outer, op.mflr(8), op.bl(callee), ...rest, op.mtlr(8), op.blr()],
    ...[callee, op.mflr(7), ...loadAddress(9, handler), op.mtlr(9), op.blr()],
    ...[handler, ...rest, op.mtlr(7), op.blr()],
  ]);

  for (const [b, multicycle] of [
    [127, 2],
    [-128, 2],
    [128, 3],
    [-32768, 3],
    [32768, 4],
    [2 ** 23, 5],
  ]) {
    withTuned(`multiply by ${b}`, { multicycle }, () => [...loadConstant(4, b), op.mullw(3, 3, 4)]);
  }
  for (const [a, multicycle] of [
    [255, 12],
    [2 ** 16 - 1, 19],
    [2 ** 24 - 1, 26],
    [2 ** 25 - 1, 33],
  ]) {
    withTuned(`divide ${a}`, { multicycle }, () => [...loadConstant(3, a), op.divw(3, 3, 4)]);
  }
});
