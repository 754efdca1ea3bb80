import { expect, test } from 'vitest';
import { Divergence } from '../../../emulator/engines/lockstep/checker.ts';
import { TAGS } from '../../../hdl/processor/architecture/objects.ts';
import { MEMORIES } from '../../../hdl/processor/system/signals.ts';
import { loadConstant, op } from '../../../host/assembler/mnemonics.ts';
import { replaceRoutines, type Replacement } from '../../../microcode/index.ts';
import { NO_UNITS } from '../programs/machines.ts';
import { fill, HEAP, StackProgram } from '../programs/stack-machine.ts';

test('a wrong register is reported with the cycle, the instruction and both values', () => {
  const engine = new StackProgram().load([op.li(3, 1), op.sc(), op.addi(4, 3, 1), op.sc()], {
    parameters: { units: NO_UNITS },
  });
  engine.run(1000);
  engine.finishSystemCall();
  engine.bench.memory(MEMORIES.registers).words[3] = 7;
  expect(() => engine.run(1000)).toThrow(
    new RegExp(
      `^lockstep difference in cycle ${engine.time + 3}, \`addi r4,r3,1\` at 0x0400....: ` +
        'r4 is 0x00000008 in the hardware and 0x00000002 in the model$',
    ),
  );
});

const evicts = [
  op.addi(1, 1, -8),
  ...fill(0, [4, 8]),
  op.addi(3, 1, TAGS.pair),
  ...loadConstant(4, HEAP - 8),
  op.stwt(3, 0, 4),
];
const withMicrocode = (replacement: Replacement) => () =>
  new StackProgram().run(evicts, { microcode: replaceRoutines(replacement) });

test('a routine that leaves out a store is caught at its trap', () => {
  const run = withMicrocode(({ append }, { move }) => ({ move: move.with(1, [append('stackWord')]) }));
  expect(run).toThrow(
    expect.objectContaining({
      name: Divergence.name,
      message: expect.stringContaining(
        'after its eviction trap, the word at 0x800007f8 is not written in the hardware and 0x00000032',
      ),
    }),
  );
});

test('a slower routine with the same effect passes', () => {
  const run = withMicrocode((_, { eviction }) => ({ eviction: [[], [], ...eviction] }));
  expect(run().counters().cycles!.eviction.microcode).toBe(6 + 2);
});

test('a routine that meets a wild address stops the machine at its instruction', () => {
  const engine = new StackProgram().load([op.li(28, 0x107), op.blr()]);
  expect(engine.run(1000)).toMatchObject({ reason: 'wild-address', address: 0x108, word: 0x4e80_0020 });
});
