/** A dead variable keeps nothing alive. Each recursion drops 2 MB of vectors as it goes down, in a heap of 256K. */
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import type { RunOptions } from '../../../../host/index.ts';
import { outputOf } from '../run-scheme.ts';

/** The vector dies in a slot below live ones. */
const DEAD_SLOT = readFileSync(new URL('dead-slots.scm', import.meta.url), 'utf8');

const MANY = Array.from({ length: 10 }, (_, i) => `x${i}`);

const OTHERS = `
  ;; It dies in the last slot, beyond those that the descriptor counts.
  (define (last n)
    (if (= n 0) 0
        (let* ((a (id n)) (b (id a)) (v (make-vector 1000 n)) (c (id b)))
          (vector-set! v 0 c)
          (+ (last (- a 1)) a))))
  ;; It dies in a slot that has no bit in the descriptor.
  (define (wide n)
    (if (= n 0) 0
        (let* (${MANY.map((x) => `(${x} (id n))`).join(' ')} (v (make-vector 1000 (id n))) (a (id n)) (b (id a)))
          (vector-set! v 0 (id b))
          (+ (wide (- n 1)) ${MANY.join(' ')} a b))))
  (display (list (last 500) (wide 500)))`;

const SUM = (500 * 501) / 2;

export async function expectSafeForSpace(options: RunOptions) {
  const output = await outputOf(DEAD_SLOT + OTHERS, { ...options, heap: 2 ** 18, checkTro: false });
  expect(output).toBe(`${2 * SUM}\n(${SUM} ${12 * SUM})`);
}
