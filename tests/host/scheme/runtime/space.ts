/** A dead variable keeps nothing alive. Each recursion drops 2 MB of vectors as it goes down, in a heap of 256K. */
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { TranslatingEngine } from '../../../../emulator/engines/isa/translating-engine.ts';
import { MEMORY_MAP } from '../../../../hdl/processor/architecture/memory-map.ts';
import { TAGS } from '../../../../hdl/processor/architecture/objects.ts';
import type { Settings } from '../../../../host/options/table.ts';
import { prepare, runOn } from '../../../microcode/machines.ts';

/** The vector dies in a slot below live ones. */
const DEAD_SLOT = readFileSync(new URL('dead-slots.scm', import.meta.url), 'utf8');

/** This is made in fresh memory, and outlives every collection. */
const CONTINUATION = '(define kept #f) (call/cc (lambda (k) (set! kept k)))';

const MANY = Array.from({ length: 10 }, (_, i) => `x${i}`);

const OTHERS = `
  ;; It dies in the last slot, beyond those that the descriptor counts.
  (define (last n)
    (if (= n 0) 0
        (let* ((v (make-vector 1000 (id n))) (a (id n)))
          (vector-set! v 0 a)
          (+ (last (- n 1)) n))))
  ;; It dies in a slot that has no bit in the descriptor.
  (define (wide n)
    (if (= n 0) 0
        (let* (${MANY.map((x) => `(${x} (id n))`).join(' ')} (v (make-vector 1000 (id n))) (a (id n)) (b (id a)))
          (vector-set! v 0 (id b))
          (+ (wide (- n 1)) ${MANY.join(' ')} a b))))
  (display (list (last 500) (wide 500)))`;

const SUM = (500 * 501) / 2;

/** The collector faults if it follows this. */
const WILD_POINTER = MEMORY_MAP.heapEnd + TAGS.pair;

export async function expectSafeForSpace(settings: Settings) {
  const program = await prepare(CONTINUATION + DEAD_SLOT + OTHERS, { ...settings, heap: 2 ** 18 }, WILD_POINTER);
  const output = await runOn(new TranslatingEngine(program.parameters, program.image), program);
  expect(output).toBe(`${2 * SUM}\n(${SUM} ${12 * SUM})`);
}
