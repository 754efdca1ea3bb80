import { expect, test } from 'vitest';
import { RtlEngine } from '../../../emulator/engines/rtl.ts';
import { SIGNALS } from '../../../hdl/processor/system/signals.ts';
import { build } from '../../../host/index.ts';
import { layOutProgram } from '../../../host/program/image.ts';
import { configure, systemParameters } from '../../../host/options/config.ts';
import { executableProgram } from '../../../host/program/program.ts';
import { setAlarm } from '../../../host/trace/alarm.ts';
import { CodeMap } from '../../../host/program/code-map.ts';
import { matching, signalsOf } from '../../../host/trace/signal-names.ts';
import { parseTrigger } from '../../../host/options/triggers.ts';
import { EVERY_EVENT, SMALL } from './programs.ts';

const program = executableProgram(EVERY_EVENT.file, (await build(EVERY_EVENT, SMALL)).elf);
const { image, memoryBytes } = layOutProgram(program, SMALL.heap, []);
const engine = new RtlEngine(systemParameters(configure(SMALL), memoryBytes), image);
const [code, signals] = [new CodeMap(program), signalsOf(engine.bench.netlist)];
const arm = (text: string) => setAlarm(parseTrigger(text)!, engine.bench, code, signals);

test('each trigger counts what the source says', () => {
  const counts = {
    // 71 direct calls, then one through a variable and two more from that.
    'procedure=deep:99': '74 calls of `deep`',
    'procedure=stale:99': '2 calls of `stale`',
    'line=7:99': '2 arrivals at events.scm:7',
    'line=events.scm:5:99': '2 arrivals at events.scm:5',
    'overflow:99': '1 overflow',
    'capture:99': '1 capture',
    'throw:2': '1 throw',
    'monitor.activity=forwarding:99': '2 changes of monitor.activity to forwarding',
    'chip.core.stackPointer=-1': 'no changes of chip.core.stackPointer to -1',
  };
  const alarms = Object.keys(counts).map(arm);
  const [call, cycle] = ['procedure=stale:2', 'cycle:1e3'].map(arm);
  const { pc, valid } = SIGNALS.stages.writeBack;
  const entries: number[] = [];
  const { from } = code.procedures.find(({ name }) => name === 'stale')!;
  engine.bench.record([pc], ([address], at) => void (address === from && entries.push(at)), valid);

  expect(engine.run(1e6)?.reason).toBe('system-call');
  expect(alarms.map((alarm) => alarm.shortfall())).toEqual(Object.values(counts).map((text) => `the run had ${text}`));
  expect(alarms.map((alarm) => alarm.firedAt(true))).toEqual(alarms.map(() => undefined));
  expect([call.firedAt(false), cycle.firedAt(false)]).toEqual([entries[1], 1000]);
});

test.each([
  ['procedure=depe', 'no procedure `depe`; did you mean `deep`?'],
  ['procedure=absent', 'if it was inlined, give a line=LINE'],
  ['line=99', 'events.scm:99 has no code; the nearest line that has is 21'],
  ['line=other.scm:1', 'no code from other.scm; its files are events.scm'],
  ['microPC=3', 'no signal `microPC`; did you mean `chip.coprocessor.sequencer.microPc`?'],
  ['chip.trap=1', '`chip.trap` is not a single signal; give one in it, such as `chip.trap.valid`'],
  ['chip.trap.cause=evict', 'give a number, or one of forwarding, eviction,'],
  ['chip.trap.valid=2', '2 does not fit in the 1-bit chip.trap.valid'],
])('--trigger %s is refused', (text, message) => {
  expect(() => arm(text)).toThrow(message);
});

test('a name may have colons, and only a number after the last is a count', () => {
  expect(parseTrigger('procedure=a:b=c:3')).toEqual({ kind: 'procedure', name: 'a:b=c', nth: 3 });
  expect(parseTrigger('line=12:3')).toEqual({ kind: 'line', line: 12, nth: 3 });
  expect(['cycle', 'end:2', 'line=', 'check', 'eviction:1.5', ''].map(parseTrigger)).toEqual(Array(6).fill(undefined));
});

test('a pattern takes whole steps of a path, and all below them', () => {
  const paths = ['core.pc', 'core.pcs', 'core.decode.pc', 'cores.valid'];
  expect(matching(['core'], paths)).toEqual(paths.slice(0, 3));
  expect(matching(['*.pc', 'c*s'], paths)).toEqual(['core.pc', 'core.decode.pc', 'core.pcs', 'cores.valid']);
  expect(() => matching(['*.decdoe.*'], paths)).toThrow('nothing matches `*.decdoe.*`; did you mean `core.decode`?');
});
