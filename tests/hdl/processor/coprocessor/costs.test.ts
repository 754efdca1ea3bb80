/** That a check which passes is free, and the table of costs in docs/microcode.md. */
import { describe, expect, test } from 'vitest';
import { header, IMMEDIATES, TAGS, TYPES } from '../../../../hdl/processor/architecture/objects.ts';
import { loadAddress, loadConstant, op } from '../../../../host/assembler/mnemonics.ts';
import { label, type Item } from '../../../../host/assembler/program.ts';
import { NO_UNITS } from '../../../emulator/programs/machines.ts';
import { Scenarios } from '../../../emulator/programs/scenarios.ts';
import { BASE, CONTINUATION, fill, HEAP } from '../../../emulator/programs/stack-machine.ts';

const checked = new Scenarios();
const plain = new Scenarios({ parameters: { units: NO_UNITS } });

describe('a check that passes adds no cycle', () => {
  function same(name: string, body: (check: boolean) => Item[]): void {
    const setUp = [op.addi(1, 1, -16), ...fill(8, [4, 8]), op.addi(3, 1, 8 + TAGS.pair), op.stw(3, 4, 1)];
    const [withChecks, without] = [checked.add(setUp, body(true)), plain.add(setUp, body(false))];
    test(name, () => expect(withChecks()).toMatchObject({ cycles: without().cycles, traps: [] }));
  }

  same('to a store', (check) => [op.lwz(4, 4, 1), (check ? op.stwt : op.stw)(4, -1, 3), op.lwz(5, -1, 3)]);
  same('to a frame push', () => [op.mflr(0), op.stwu(0, -16, 1), op.addi(1, 1, -8), op.stw(3, 4, 1)]);
  same('to a return', (check) => {
    const [callee, done] = [label(), label()];
    const pop = check ? op.popr(3, 16, 1) : op.addi(1, 1, 16);
    return [
      op.bl(callee),
      op.b(done),
      callee,
      op.mflr(0),
      op.stwu(0, -16, 1),
      op.lwz(0, 0, 1),
      op.mtlr(0),
      pop,
      op.blr(),
      done,
    ];
  });
  same('to eq?', (check) => [(check ? op.cmpid : op.cmp)(0, 3, 3), op.mfcr(4)]);
});

describe('a trap costs', () => {
  function costs(name: string, cycles: number, setUp: Item[], body: Item[]): void {
    const outcome = checked.add([...loadConstant(20, HEAP - 64), ...setUp], body);
    test(`${cycles} cycles ${name}`, () => {
      const { microcode = 0, trap = 0 } = outcome().lost;
      expect(microcode + trap).toBe(cycles);
    });
  }

  const TOP = BASE - 400;
  const holding = (tag: number, words: number[]): Item[] => [
    op.addi(1, 1, -400),
    ...fill(0, words),
    op.addi(3, 1, tag),
  ];
  const list = (length: number): number[] =>
    Array.from({ length }, (_, i) => [4, i + 1 < length ? TOP + 8 * (i + 1) + TAGS.pair : IMMEDIATES.null]).flat();
  const vector = (length: number): number[] => [header(TYPES.vector, 4 * length), ...Array<number>(length).fill(4)];
  const escape = op.stwt(3, 0, 20);

  costs('to evict a pair', 8, holding(TAGS.pair, list(1)), [escape]);
  for (const n of [4, 40]) costs(`to evict a list of ${n}`, 3 + 6 * n, holding(TAGS.pair, list(n)), [escape]);
  for (const n of [3, 31]) costs(`to evict a vector of ${n}`, 9 + n, holding(TAGS.vector, vector(n)), [escape]);
  costs('to follow a moved pair', 5, [...holding(TAGS.pair, list(1)), op.mr(4, 3), escape], [op.lwz(5, -1, 4)]);

  const caller = checked.frame({ bytes: 8, live: [] });
  const called = [...loadAddress(0, caller), op.mtlr(0), op.addi(1, 1, -8), ...holding(TAGS.pair, list(1))];
  costs('to evict a pair that is returned', 12, called, [op.popr(3, 400, 1), caller]);

  /** Frames of four words, the youngest of which resumes at the label that comes last. */
  function frames(count: number): [Item[], Item] {
    const resume = checked.frame({ bytes: 16, live: [0, 1, 2] });
    const push = [op.mflr(0), op.stwu(0, -16, 1), ...fill(4, [4, 8, 12]), ...loadAddress(0, resume), op.mtlr(0)];
    return [Array.from({ length: count }, () => push).flat(), resume];
  }

  for (const n of [1, 10]) {
    const [setUp, resume] = frames(n);
    costs(`to capture ${n} frames`, 13 + 7 * n, setUp, [op.capture(), resume]);
  }
  const [deep, deepest] = frames(10);
  costs(
    'to overflow with 10 frames and 2 live registers',
    19 + 7 * 10,
    [...deep, op.li(3, 0), op.li(4, 0)],
    [checked.live(3, 4), op.stwu(0, -400, 1), deepest],
  );
  const [one, returned] = frames(1);
  costs('to refill a frame', 9, [...one, op.capture()], [op.blr(), returned]);
  const [another, thrown] = frames(1);
  costs('to throw to a frame', 10, [...another, op.capture()], [op.throw(CONTINUATION), thrown]);
});
