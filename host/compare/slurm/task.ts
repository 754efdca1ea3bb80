/** One task of a job array. Its arguments are the plan, the number of tasks and its own. They take the jobs in turn. */
import { UserError } from '../../../hdl/errors/user-error.ts';
import { EXIT_STATUS } from '../../run/exit-status.ts';
import { codeVersion } from '../digests.ts';
import { performJob } from '../perform-job.ts';
import { ResultStore } from '../result-store.ts';
import { readPlan } from './plan-file.ts';

try {
  const [file, tasks, task] = process.argv.slice(2);
  const plan = readPlan(file);
  const [submitted, version] = [plan.jobs[0].origin.version, codeVersion()];
  if (submitted !== version) {
    throw new UserError(`the sweep was submitted with Flophouse ${submitted}, and this is ${version}`);
  }
  const store = new ResultStore(plan.results);
  for (const job of plan.jobs.filter((_, i) => i % Number(tasks) === Number(task))) {
    store.write(job.key, await performJob(job));
  }
} catch (error) {
  if (!(error instanceof UserError)) throw error;
  console.error(error.message);
  process.exitCode = EXIT_STATUS.badInput;
}
