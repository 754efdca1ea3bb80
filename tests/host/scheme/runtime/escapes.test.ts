/** Mateu §10. tests/peers/scheme/escapes.test.ts runs the same under every strategy. */
import { describe, expect, test } from 'vitest';
import { build } from '../../../../host/index.ts';
import { executableProgram } from '../../../../host/program/program.ts';
import { exampleText } from '../cases.ts';
import { outputOf, runScheme } from '../run-scheme.ts';
import { escapeCosts, expectEscapesToWork } from './escapes.ts';

const COROUTINE = { strategy: 'coroutine', checkTro: false } as const;

test.for(['incremental', 'coroutine'] as const)('escapes and bindings work under %s', (strategy) =>
  expectEscapesToWork({ strategy }),
);

describe('an escape', () => {
  test('costs the same whatever frames lie below it or above it', async () => {
    expect(await escapeCosts({})).toEqual({ perOlderFrame: 0, perYoungerFrame: 0 });
  });

  test('moves no frame, nor does a guard that passes an object on', async () => {
    const { stdout, statistics } = await runScheme(`
      (define (deep n thunk) (if (= n 0) (thunk) (+ 1 (deep (- n 1) thunk))))
      (define (attempt k) (guard (e ((number? e) (k e))) (guard (e ((symbol? e) 0)) (deep 50 (lambda () (raise 1))))))
      (display (deep 50 (lambda () (call/ec attempt))))`);
    expect(stdout).toBe('51');
    expect(statistics.traps).toMatchObject({ overflow: 0, underflow: 0 });
  });

  test('is an error with a place once its extent has ended', async () => {
    const { status, stderr } = await runScheme('(define k (call/ec values))\n(define (f) (+ 1 (k 2)))\n(f)');
    expect([status, ...stderr.split('\n', 3)]).toEqual([
      70,
      'test.scm:2:18: error: an escape was called outside the extent of its call/ec',
      '    (define (f) (+ 1 (k 2)))',
      '  in f at test.scm:2:18',
    ]);
  });

  test('leaves its frames to pruning under coroutine, even if it is kept', async () => {
    // The frames come to 360K, and each secondary buffer has 32K.
    const { stdout, statistics } = await runScheme(
      `(define kept '())
       (define (dive n) (if (= n 0) (call/ec (lambda (k) (set! kept (cons k kept)) (k 0))) (+ n (dive (- n 1)))))
       (do ((i 0 (+ i 1))) ((= i 100)) (dive 300))
       (display (length kept))`,
      { ...COROUTINE, heap: 2 ** 16, stackCache: 512 },
    );
    expect([stdout, statistics.collections]).toEqual(['100', 0]);
  });
});

describe('under coroutine', () => {
  test('a read takes constant time, and a switch pays only for the bindings that differ', async () => {
    const lines = (await outputOf(exampleText('continuations/switch-cost'), COROUTINE)).trim().split('\n');
    const [none, shared, one, ten] = lines.map((line) => line.match(/\d+/g)!.slice(2).map(Number));
    // Prunings come at different turns, and move the shared bindings once.
    expect(Math.abs(shared[0] - none[0])).toBeLessThan(5);
    expect([none[0] < one[0], one[0] < ten[0]]).toEqual([true, true]);
    expect([shared[1], one[1], ten[1]]).toEqual([none[1], none[1], none[1]]);
  });

  test('a switch with nothing bound gains one test', async () => {
    const instructions = async (first: string) => {
      const { statistics } = await runScheme(
        `${first}
         (define hook (coroutine (lambda (hook) (do () (#f) (suspend/resume! hook hook)))))
         (measured (suspend/resume! hook 0))`,
        COROUTINE,
      );
      return statistics.instructions;
    };
    const gained = (await instructions('(parameterize (((make-parameter 0) 1)) 0)')) - (await instructions(''));
    // Two switches. Each saves the bindings with a load and a store, and tests with two loads, a compare and a branch.
    expect(gained).toBeLessThanOrEqual(2 * 6);
  });
});

test('a program with a call/ec of its own compiles as it would with any other name', async () => {
  const procedures = async (name: string) => {
    const text = `(define (main) (dynamic-wind list (lambda () (${name} (lambda (k) (coroutine k)))) list))
                  (define (${name} receiver) (call/cc receiver))
                  (main)`;
    const { elf } = await build({ file: 'test.scm', text }, { strategy: 'coroutine' });
    return JSON.stringify(executableProgram('test', elf).info.procedures).replaceAll(name, 'own');
  };
  const own = await procedures('call/ec');
  expect(own).toBe(await procedures('call/xx'));
  expect(own).not.toMatch(/escape-|extent|bind|%cut|%travel/);
});
