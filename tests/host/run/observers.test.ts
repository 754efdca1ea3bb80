import { expect, test } from 'vitest';
import { header, IMMEDIATES, TAGS, TYPES } from '../../../hdl/processor/architecture/objects.ts';
import { ACTIVITIES, LABEL } from '../../../hdl/processor/architecture/traps.ts';
import { op } from '../../../host/assembler/mnemonics.ts';
import { label, source, type Item, type Label } from '../../../host/assembler/program.ts';
import { formatEvictionReport } from '../../../host/trace/eviction-report.ts';
import { annotated, exit, runCaptured } from './executables.ts';

const line = (number: number) => source({ file: 'a.scm', line: number, column: 1 });
const EVICTION = ACTIVITIES.indexOf('eviction');

/** Makes a pair of rCar and rCar at r1, and points r3 at it. */
const pair = (made: Label, car: number) => [
  ...[op.addi(1, 1, -8), op.stw(car, 0, 1), op.stw(car, 4, 1)],
  ...[made, op.addi(3, 1, TAGS.pair)],
];

/** Labels every instruction as part of the software eviction handler. */
function handler(items: readonly Item[]) {
  const marks = items.map(() => label());
  return { items: items.flatMap((item, i) => [marks[i], item]), labels: marks.map((at) => [at, EVICTION] as const) };
}

test('the TRO check catches a plain store of a stack object into the heap, and passes a checked one', async () => {
  const store = label();
  const program = (instruction: Item) =>
    annotated([...pair(label(), 0), line(7), store, instruction, ...exit(0)], {
      labels: [[store, LABEL.storesValue]],
      sources: { 'a.scm': '' },
    });
  const caught = await runCaptured(program(op.stw(3, 0, 30)), { checkTro: true });
  expect(caught.status).toBe(70);
  expect(caught.message).toMatch(
    /^a\.scm:7:1: in `main`: TRO violation .* stores 0x800001f9, which is younger than its destination, 0x0a000800$/,
  );
  expect((await runCaptured(program(op.stw(3, 0, 30)))).status).toBe(0);
  const checked = await runCaptured(program(op.stwt(3, 0, 30)), { checkTro: true });
  expect(checked.statistics).toMatchObject({ status: 0, traps: { eviction: 1 }, heapWords: 2, evictedWords: 2 });
});

test('the TRO check catches a handler that copies without scanning, and ignores raw bytes', async () => {
  const statusWith = async (first: number) => {
    const { items, labels } = handler([op.li(4, first), op.stw(4, 0, 31), op.stw(3, 4, 31), op.addi(31, 31, 8)]);
    return runCaptured(annotated([...pair(label(), 0), ...items, ...exit(0)], { labels }), { checkTro: true });
  };
  expect((await statusWith(header(TYPES.vector, 4))).message).toContain(
    "its handler left the heap's word at 0x0a000004 pointing into the stack",
  );
  expect((await statusWith(header(TYPES.bytevector, 4))).status).toBe(0);
});

test('the eviction report charges what microcode moves to the line that made it', async () => {
  const [inner, outer, idle, store] = [label(), label(), label(), label()];
  const vector = [op.addi(1, 1, -16), op.li(4, header(TYPES.vector, 8)), op.stw(4, 0, 1), op.stw(3, 4, 1)];
  const elf = annotated(
    [
      ...[line(1), ...pair(inner, 0), line(2), ...vector, outer, op.addi(5, 1, TAGS.vector)],
      ...[line(3), ...pair(idle, 0), line(4), store, op.stwt(5, 0, 30), ...exit(0)],
    ],
    {
      allocations: [
        [inner, 3],
        [outer, 5],
        [idle, 3],
      ],
      evictions: [[store, 'store']],
      sources: { 'a.scm': '(cons 0 0)\n  (vector p 0)\n(cons 1 1)\n(set! g v)' },
    },
  );
  const { evictions, statistics } = await runCaptured(elf, { evictionReport: true });
  expect(statistics.evictedWords).toBe(6);
  expect(formatEvictionReport(evictions!).split('\n')).toEqual([
    'allocated at  words  evicted  store  return  tail call  capture  overflow  mostly at  source',
    'a.scm:2           4        4      4       0          0        0         0  a.scm:4    (vector p 0)',
    'a.scm:1           2        2      2       0          0        0         0  a.scm:4    (cons 0 0)',
    'a.scm:3           2        0      0       0          0        0         0             (cons 1 1)',
    '',
  ]);
});

test('the eviction report sees a software handler move an object', async () => {
  const [made, call] = [label(), label()];
  const { items, labels } = handler([
    ...[op.addi(4, 31, TAGS.pair), op.addi(31, 31, 8), op.li(5, IMMEDIATES.moved)],
    ...[op.stw(5, 0, 1), op.stw(4, 4, 1)],
  ]);
  const elf = annotated([line(1), ...pair(made, 0), call, op.nop(), ...items, ...exit(0)], {
    ...{ target: { checks: 'software' }, labels, sources: { 'a.scm': '' } },
    ...{ allocations: [[made, 3]], evictions: [[call, 'return']] },
  });
  expect((await runCaptured(elf, { evictionReport: true })).evictions).toMatchObject([
    { place: 'a.scm:1', allocatedWords: 2, evictedWords: 2, evictedBy: { return: 2 } },
  ]);
});
