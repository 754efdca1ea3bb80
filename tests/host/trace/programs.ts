import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { CapturedStreams } from '../../../emulator/process/streams.ts';
import { run, type RunOptions, type Source, type TrapEvent } from '../../../host/index.ts';

export const THREE_TRAPS = { file: fileURLToPath(new URL('../../../examples/three-traps.scm', import.meta.url)) };

/** With `SMALL`, it has every kind of event. */
export const EVERY_EVENT = {
  file: 'events.scm',
  text: `(define kept '())
(define (keep! x) (set! kept (cons x kept)))
(define (make n) (let ((v (vector n "s" 'sym #\\a #t))) (if (< n 0) (make (+ n 1)) v)))
(define (stale n)
  (let ((p (cons n n)))
    (keep! p)
    (car p)))
(define (deep n)
  (if (= n 0)
      0
      (+ 1 (deep (- n 1)))))
(define (churn n) (when (> n 0) (set! kept (make-vector 100 n)) (churn (- n 1))))
(stale 1)
(stale 2)
(keep! (make 1))
(make 2)
(deep 70)
(set! kept (+ 1 (call/cc (lambda (k) (keep! k) (k 1)))))
(churn 40)
(set! kept deep)
(if (procedure? kept) (kept 2))`,
};

export const SMALL = { stackCache: 512, heap: 2 ** 15 } as const;

export async function trace(source: Source, options: RunOptions, input = '') {
  const streams = new CapturedStreams(input);
  const warnings: string[] = [];
  const result = await run(source, { streams, onWarning: (message) => warnings.push(message), ...options });
  return { ...result, warnings, stdout: streams.stdout.toString() };
}

export function readTrapLog(file: string): (TrapEvent & { version: number })[] {
  return readFileSync(file, 'utf8')
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}
