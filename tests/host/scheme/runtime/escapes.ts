/** What must hold of escapes under every strategy. tests/peers/scheme/escapes.test.ts checks escapes.out with Guile. */
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import type { RunOptions } from '../../../../host/index.ts';
import { outputOf } from '../run-scheme.ts';

export const [ESCAPES, ESCAPES_OUTPUT] = ['scm', 'out'].map((kind) =>
  readFileSync(new URL(`escapes.${kind}`, import.meta.url), 'utf8'),
);

/** Small enough that frames overflow and the collector runs in the midst of everything. */
const SMALL = { stackCache: 512, heap: 2 ** 16 } as const;

export async function expectEscapesToWork(options: RunOptions) {
  const checkTro = (options.strategy ?? 'incremental') === 'incremental';
  expect(await outputOf(ESCAPES, { ...SMALL, checkTro, ...options })).toBe(ESCAPES_OUTPUT);
}

/** The instructions that a call/ec adds to a recursion, and those of the escape alone, with few frames and with many. */
const COSTS = `
  (define (descend depth thunk) (if (= depth 0) (thunk) (+ 1 (descend (- depth 1) thunk))))
  (define start 0)
  (define (once depth thunk) (set! start (current-jiffy)) (descend depth thunk) (- (current-jiffy) start))
  ;; One turn may have to extend a free list.
  (define (time depth thunk) (min (once depth thunk) (once depth thunk)))
  (define (over older) (- (time older (lambda () (call/ec (lambda (k) (+ 1 (k 0)))))) (time older (lambda () 0))))
  (define (under younger)
    (call/ec (lambda (k) (descend younger (lambda () (set! start (current-jiffy)) (k 0)))))
    (- (current-jiffy) start))
  (display (list (over 2) (over 200) (under 2) (under 200)))`;

export async function escapeCosts(options: RunOptions) {
  const output = await outputOf(COSTS, { stackCache: 2 ** 16, checkTro: false, ...options });
  const [fewOlder, manyOlder, fewYounger, manyYounger] = output.match(/-?\d+/g)!.map(Number);
  return { perOlderFrame: (manyOlder - fewOlder) / 198, perYoungerFrame: (manyYounger - fewYounger) / 198 };
}
