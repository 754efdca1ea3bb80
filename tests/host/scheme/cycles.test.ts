/** What compiled code costs on the hardware. These count cycles, which do not depend on the host. */
import { expect, test } from 'vitest';
import { exampleText } from './cases.ts';
import { runScheme } from './run-scheme.ts';

/** How often `(tak 18 12 6)` calls `tak`, as Gabriel reports. */
const TAK_CALLS = 63_609;

test('tak is compact, and cheaper with hardware checks', async () => {
  const text = exampleText('benchmarks/calls');
  const hardware = await runScheme(text, { engine: 'rtl' });
  const software = await runScheme(text, { engine: 'rtl', checks: 'software' });
  expect([hardware.stdout, software.stdout]).toEqual(['7\n', '7\n']);
  const { cycles, instructions } = hardware.statistics;
  expect(instructions / TAK_CALLS).toBeLessThanOrEqual(25);
  expect(cycles! / instructions).toBeLessThanOrEqual(1.4);
  expect(cycles).toBeLessThan(software.statistics.cycles!);
});

/** The cycles of one store that evicts a list, with the caches warm. A heap of 16K is soon all in the data cache. */
async function evictionCycles(pairs: number, options = {}) {
  const turns = 200;
  const program = `
    (define kept #f)
    (define (build n items) (if (= n 0) (begin (set! kept items) 0) (+ 1 (build (- n 1) (cons n items)))))
    (define (repeat turns) (do ((i 0 (+ i 1))) ((= i turns)) (build ${pairs} '())))
    (repeat ${Math.ceil(4000 / pairs)})
    (measured (repeat ${turns}))`;
  const { statistics } = await runScheme(program, { engine: 'rtl', heap: 2 ** 14, dcache: 2 ** 17, ...options });
  expect(statistics.traps.eviction).toBeLessThanOrEqual(turns);
  return statistics.cyclesBy.eviction! / statistics.traps.eviction;
}

test('microcode evicts in half the cycles of the software handler, and in linear time', async () => {
  const [one, ten, hundred] = [await evictionCycles(1), await evictionCycles(10), await evictionCycles(100)];
  expect(one).toBeLessThanOrEqual((await evictionCycles(1, { checks: 'software' })) / 2);
  expect(ten).toBeLessThanOrEqual((await evictionCycles(10, { checks: 'software' })) / 2);
  expect((hundred - ten) / 90).toBeCloseTo((ten - one) / 9, 0);
});

test('setting up the heap counts neither as collection nor as allocation', async () => {
  const { statistics } = await runScheme('0', { engine: 'lockstep' });
  expect(statistics.cyclesBy.collection).toBe(0);
  // The library makes a few objects as it starts.
  expect(statistics.heapWords).toBeLessThan(100);
});

test('a collection costs no more for the procedures that a program defines', async () => {
  const churn = '(do ((i 0 (+ i 1))) ((= i 100)) (make-vector 100))';
  const unused = Array.from({ length: 500 }, (_, i) => `(define (f${i}) ${i})`).join('');
  const [few, many] = await Promise.all(
    [churn, unused + churn].map((text) => runScheme(text, { engine: 'rtl', alloc: 'heap', heap: 2 ** 14 })),
  );
  expect(few.statistics.collections).toBeGreaterThan(0);
  expect(many.statistics.cyclesBy.collection).toBe(few.statistics.cyclesBy.collection);
});
