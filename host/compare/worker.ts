/** The process that runs a sweep's jobs on one core. */
import { loadModules } from '../bundle/load.ts';
import type { Job } from './job.ts';

// Ctrl-C reaches the whole process group. The sweep decides what stops, and if it is killed we follow.
process.on('SIGINT', () => {});
process.on('disconnect', () => process.exit());

const { performJob } = await (await loadModules('run')).performJob();
process.on('message', async (job: Job) => process.send!(await performJob(job), () => {}));
