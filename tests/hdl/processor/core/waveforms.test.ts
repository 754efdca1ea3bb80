/** The pipeline's hazards, cycle by cycle. timing.test.ts has what each costs. */
import { expect, test } from 'vitest';
import { capture, textWaveform, type Probe } from '../../../../emulator/simulator/index.ts';
import { decode } from '../../../../hdl/processor/architecture/decoding.ts';
import { SIGNALS } from '../../../../hdl/processor/system/signals.ts';
import { op } from '../../../../host/assembler/mnemonics.ts';
import { label, type Item } from '../../../../host/assembler/program.ts';
import { NO_UNITS } from '../../../emulator/programs/machines.ts';
import { HP, StackProgram } from '../../../emulator/programs/stack-machine.ts';

const STAGES = Object.entries(SIGNALS.stages).map(([name, { word, valid }]): Probe => ({
  name,
  path: word,
  when: valid,
  namer: (bits) => decode(Number(bits))?.spelling,
}));

const skipped = label();
const BODIES: Readonly<Record<string, readonly Item[]>> = {
  loadUse: [op.lwz(3, 0, HP), op.add(3, 3, 4), op.xor(4, 3, 3)],
  wrongGuess: [op.cmpw(3, 3), op.beq(skipped), op.add(3, 3, 4), op.neg(3, 3), skipped, op.xor(4, 3, 3)],
};

/** Each body runs twice, so that the caches are warm. The `sc` on either side empties the pipeline. */
function waveforms(cycles: number): Record<string, string> {
  const program = Object.values(BODIES).flatMap((body) => {
    const top = label();
    return [op.li(19, 2), top, op.sc(), ...body, op.sc(), op['addic.'](19, 19, -1), op.bne(top)];
  });
  const engine = new StackProgram().load(program, { parameters: { units: NO_UNITS } });
  const recording = capture(engine.bench, [...STAGES, { name: 'kind', path: SIGNALS.kind }]);
  const pass = () => {
    engine.run(1000);
    engine.finishSystemCall();
    return engine.time;
  };
  const drawn = Object.keys(BODIES).map((name) => {
    const [, , start] = [pass(), pass(), pass(), pass()];
    const { firstCycle, traces } = recording.waveform();
    const from = start - 1 - firstCycle;
    const cut = traces.map(({ values, namer, ...trace }) => ({
      ...trace,
      values: values.slice(from, from + cycles),
      namer: namer && ((bits: bigint, cycle: number) => namer(bits, cycle + start - 1)),
    }));
    return [name, `\n${textWaveform({ firstCycle: 0, traces: cut })}\n`];
  });
  return Object.fromEntries(drawn);
}

const { loadUse, wrongGuess } = waveforms(9);

test('an instruction waits one cycle in the execute stage for the load before it', () => {
  expect(loadUse).toMatchInlineSnapshot(`
    "
    cycle      0        1    2    3    4        5          6       7       8
    fetch     |lwz     |add |xor |sc           |addic.    |bc     |
    decode    |        |lwz |add |xor          |sc        |addic. |bc     |
    execute   |             |lwz |add          |xor       |sc     |addic. |bc
    memory    |                  |lwz |        |add       |xor    |sc     |
    writeBack |sc      |              |lwz     |          |add    |xor    |
    kind      |execute |systemCall    |execute |interlock |execute        |systemCall
    "
  `);
});

test('a forward branch that is taken discards the two instructions behind it', () => {
  expect(wrongGuess).toMatchInlineSnapshot(`
    "
    cycle      0        1    2    3    4    5    6       7       8
    fetch     |cmp     |bc  |add |    |xor |sc  |addic. |bc     |
    decode    |        |cmp |bc  |add |    |xor |sc     |addic. |bc
    execute   |             |cmp |bc  |         |xor    |sc     |addic.
    memory    |                  |cmp |bc  |            |xor    |sc
    writeBack |sc      |              |cmp |bc  |               |xor
    kind      |execute |systemCall    |execute  |branch         |execute
    "
  `);
});
