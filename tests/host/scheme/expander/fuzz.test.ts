import fc from 'fast-check';
import { expect, it } from 'vitest';
import { UserError } from '../../../../hdl/errors/user-error.ts';
import { read } from '../../../../host/scheme/compiler/reader/reader.ts';
import { core } from './front-end.ts';
import { mutations } from './mutations.ts';
import { DERIVED_FORMS, MACROS } from './programs.ts';

/** Runs `action` on seeded inputs. It may succeed or refuse with a place, and must do each sometimes. */
function survives<Input>(inputs: fc.Arbitrary<Input>, numRuns: number, action: (input: Input) => unknown): void {
  const outcomes = new Set<string>();
  const property = fc.property(inputs, (input) => {
    try {
      action(input);
      outcomes.add('accepted');
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      expect(error.message).toMatch(/^a\.scm:\d+:\d+: /);
      outcomes.add('refused');
    }
  });
  fc.assert(property, { seed: 1992, numRuns });
  expect(outcomes.size).toBe(2);
}

it('the reader gives only data or located errors', () => {
  const pieces = [
    ...'()[]#\\|";\'`,@. \n01+-/eixaλ\0',
    '#0=',
    '#0#',
    '#1=',
    '#1#',
    '#;',
    '#|',
    '|#',
    '#u8(',
    '#e',
    'inf.0',
  ];
  survives(fc.array(fc.constantFrom(...pieces), { maxLength: 12 }), 5000, (text) => read('a.scm', text.join('')));
});

it('the expander gives only programs or located errors', () => {
  const library = '(define-library (a) (export x) (import (scheme base)) (begin (define x 1))) (import (prefix (a) p))';
  const programs = [library, ...[...DERIVED_FORMS, ...MACROS].map(([, program]) => program)];
  survives(mutations(programs), 1000, (program) => core(program));
});
