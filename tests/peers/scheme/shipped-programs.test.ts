/** The programs of examples/programs, under Guile and under every strategy. */
import { describe, expect, test } from 'vitest';
import { TARGET_CHOICES } from '../../../host/scheme/compiler/target.ts';
import { PROGRAMS } from '../../examples/programs.ts';
import { outputOf } from '../../host/scheme/run-scheme.ts';
import { toolOutput } from '../tools.ts';

describe.for(PROGRAMS)('$name', ({ file, text, output }) => {
  test('prints its result under Guile', () => {
    expect(toolOutput('guile', ['--no-auto-compile', '--r7rs', file])).toBe(output);
  });

  test.for(TARGET_CHOICES.strategy)('prints the same under %s', async (strategy) => {
    expect(await outputOf(text, { strategy, checkTro: false })).toBe(output);
  });
});
