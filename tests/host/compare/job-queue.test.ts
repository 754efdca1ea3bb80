import { expect, test } from 'vitest';
import { JobQueue } from '../../../host/compare/job-queue.ts';

/** In a sweep's order. Job `b2` is program b with a miss penalty of 2. */
const jobs = [...'abc'].flatMap((file) =>
  [1, 2, 3].map((missPenalty) => ({
    key: `${file}${missPenalty}`,
    program: { file, contents: '', input: '' },
    options: { missPenalty },
  })),
);

test('two workers share a configuration only when no other is left', () => {
  const queue = new JobQueue(jobs);
  const done = [[], []];
  for (let turn = 0, job; (job = queue.next(done[turn % 2].at(-1))); turn++) done[turn % 2].push(job);
  expect(done.map((each) => each.map(({ key }) => key).join(' '))).toEqual(['a1 b1 c1 a3 c3', 'a2 b2 c2 b3']);
});
