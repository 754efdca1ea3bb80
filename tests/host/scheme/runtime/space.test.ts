import { test } from 'vitest';
import { expectSafeForSpace } from './space.ts';

// Each of these clears its frames in its own way. The peer tests try every strategy.
test.for(['incremental', 'chunked', 'heap'] as const)('under %s, a dead variable keeps nothing alive', (strategy) =>
  expectSafeForSpace({ strategy, checks: 'software' }),
);
