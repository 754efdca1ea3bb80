import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { codeVersion, isCurrent } from '../../../host/compare/digests.ts';
import { performJob } from '../../../host/compare/perform-job.ts';
import { plan } from '../../../host/compare/plan.ts';
import { CapturedStreams, run } from '../../../host/index.ts';
import type { Settings } from '../../../host/options/table.ts';
import { scratch } from '../scratch.ts';

const program = { file: 'pair.scm', text: '(define (f x) (cons x x)) (f 1)' };

async function jobsOf(configurations: Settings[], version = '') {
  const cells = await plan([program], configurations, { engine: 'isa' }, { version, time: Date.now() });
  return cells.flatMap((cell) => ('job' in cell ? cell.job : []));
}

test('runs that differ in any setting are saved apart', async () => {
  const changes: Settings[] = [
    {},
    { heapLimit: 'hardware' },
    { eviction: 'incremental' },
    { placement: 'escape' },
    { placement: 'escape', feedback: 'feedback.json' },
  ];
  const jobs = await jobsOf(changes.map((change) => ({ ...change, handlers: 'software' })));
  expect(new Set(jobs.map(({ key }) => key)).size).toBe(changes.length);
});

test('a result is stale once its feedback has changed', async () => {
  const feedback = scratch()('feedback.json');
  await run(program, { engine: 'isa', saveFeedback: feedback, streams: new CapturedStreams() });
  const [job] = await jobsOf([{ placement: 'escape', feedback }], codeVersion());
  const outcome = await performJob(job);
  expect(isCurrent(outcome)).toBe(true);
  writeFileSync(feedback, '{}');
  expect(isCurrent(outcome)).toBe(false);
});
