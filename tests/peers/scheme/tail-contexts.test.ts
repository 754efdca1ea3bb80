import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { TARGET_CHOICES } from '../../../host/scheme/compiler/target.ts';
import { outputOf } from '../../host/scheme/run-scheme.ts';

const text = readFileSync(new URL('../../host/scheme/sources/tail-contexts.scm', import.meta.url), 'utf8');

test.each(TARGET_CHOICES.strategy)('tail contexts take constant space under %s', async (strategy) => {
  expect(await outputOf(text, { strategy, heap: 2 ** 14, stackCache: 1024, checkTro: false })).toBe('........');
});
