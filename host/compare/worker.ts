/** The process that runs a sweep's jobs on one core. */
import { spareOptimiser } from '../program/compile-source.ts';
import type { Job } from './job.ts';
import { performJob } from './perform-job.ts';

spareOptimiser();

// Ctrl-C reaches the whole process group. The sweep decides what stops, and if it is killed we follow.
process.on('SIGINT', () => {});
process.on('disconnect', () => process.exit());
process.on('message', async (job: Job) => process.send!(await performJob(job), () => {}));
