/** Lockstep on routines that do something other than the standard ones: right ones pass, and wrong ones are caught. */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import type { Observer } from '../../emulator/engines/isa.ts';
import { LockstepEngine } from '../../emulator/engines/lockstep.ts';
import { TroChecker } from '../../emulator/observers/tro-checker.ts';
import { ROUTINE_CAUSES } from '../../hdl/processor/architecture/traps.ts';
import { loadMicrocode, replaceRoutines, type Microcode, type Replacement } from '../../microcode/index.ts';
import { runScheme } from '../host/scheme/run-scheme.ts';
import { runOn, prepare } from './machines.ts';

const path = (name: string) => fileURLToPath(new URL(name, import.meta.url));
const text = readFileSync(path('traps.scm'), 'utf8');
const SMALL = { stackCache: 512, heap: 2 ** 13 };
const OUTPUT = '(25 1680 21)';

const program = await prepare(text, SMALL);

function lockstep(microcode: Microcode, ...observers: Observer[]) {
  const { parameters, image } = program;
  return runOn(
    new LockstepEngine(parameters, image, { microcode, observers: [new TroChecker(), ...observers] }),
    program,
  );
}

test('only the traps that can reach a replaced routine lose the exact check', () => {
  expect(replaceRoutines((_, { underflow }) => ({ underflow: [[], ...underflow] })).replaced).toEqual([
    'underflow',
    'throw',
  ]);
  expect(replaceRoutines((_, standard) => ({ ...standard, spill: [[], ...standard.spill] })).replaced).toEqual([
    'overflow',
    'capture',
  ]);
});

test('a module that refills several frames runs in lockstep, with an eviction report', async () => {
  const options = { ...SMALL, evictionReport: true };
  const standard = await runScheme(text, options);
  const several = await runScheme(text, { ...options, engine: 'lockstep', microcode: path('refill-several.mjs') });
  expect([standard.stdout, several.stdout]).toEqual([OUTPUT, OUTPUT]);
  expect(several.statistics.traps.underflow).toBeLessThan(standard.statistics.traps.underflow / 2);
  const made = ({ evictions }: typeof standard) => evictions!.map(({ allocatedWords }) => allocatedWords).sort();
  expect(made(several)).toEqual(made(standard));
});

test('the example refills no more than fits', async () => {
  const large = `
    (define (f n) (if (= n 0) 0 (let ((v (vector ${'n '.repeat(20)}))) (+ (f (- n 1)) (vector-ref v (- n 1))))))
    (display (f 12))`;
  const microcode = await loadMicrocode(path('../../examples/microcode/refill-several.mjs'));
  const tight = await prepare(large, { stackCache: 256 });
  const engine = new LockstepEngine(tight.parameters, tight.image, { microcode });
  expect(await runOn(engine, tight)).toBe('78');
  expect(engine.counters().entries.underflow).toBeLessThanOrEqual(6);
});

test('routines that waste heap, scribble on free memory and ignore expectations all pass', async () => {
  const seen = new Set<string>();
  const microcode = replaceRoutines((m, standard) => {
    const pad = [[m.set('value', 0)], [m.append('value')], [m.append('value')]];
    return {
      forwarding: [[m.set('value', 'pc')], [m.storeHeap('hp', 0, 'value')], ...standard.forwarding],
      eviction: [...pad, ...standard.eviction],
      overflow: [...pad, ...standard.overflow],
      capture: [...pad, ...standard.capture],
      result: [[m.set('pc', m.add('pc', 4))], [m.set(m.REGISTERS.stack, 'address'), m.goto('eviction')]],
      underflow: [[m.set('value', 'pc')], [m.storeHeap('hp', 0, 'value')], ...standard.underflow],
    };
  });
  expect(await lockstep(microcode, { retired() {}, trapped: (_engine, _pc, cause) => seen.add(cause) })).toBe(OUTPUT);
  expect(seen).toEqual(new Set(ROUTINE_CAUSES));
});

const WRONG: Record<string, [Replacement, RegExp]> = {
  'loses a slot': [
    (m, { underflow }) => ({
      underflow: underflow.with(5, [m.streamHeap, m.branchIf('counting', '.slots'), m.finish]),
    }),
    /its (throw|underflow) trap changed slot \d of frame 1 from 0x\w{8} to 0x\w{8}$/,
  ],
  'breaks sharing': [
    (m, { move }) => ({ move: move.with(1, [m.append('stackWord')]).with(2, [m.set('value', 'copy'), m.back]) }),
    /its eviction trap broke sharing: the object that was at 0x800\w+ is at 0x0a\w+ for word \d of the object at/,
  ],
  'leaves a dangling pointer': [
    (m) => ({ scan: [[m.set(m.REGISTERS.heapPointer, 'hp'), m.finish]] }),
    /its eviction trap left a dangling pointer: word 1 of the object at 0x0a\w+ \(reached from r\d+\) is 0x800\w+, which leads from the heap/,
  ],
  'clobbers a register': [
    (m, { eviction }) => ({ eviction: [[m.set(20, 'base')], ...eviction] }),
    /^lockstep difference in cycle \d+, `stwt .*: the routine for its eviction trap changed r20 from 0x\w+ to 0x80000200$/,
  ],
};

test.for(Object.keys(WRONG))('a routine that %s is caught at its trap', async (name) => {
  const [replacement, message] = WRONG[name];
  await expect(lockstep(replaceRoutines(replacement))).rejects.toThrow(message);
});
