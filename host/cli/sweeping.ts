/** What `compare` and `study` have in common: both run sweeps. */
import { join } from 'node:path';
import { defaultCache } from '../../emulator/tools/cache.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import { FORMATS } from '../compare/report/format-names.ts';
import type { SweepOptions } from '../compare/sweep.ts';
import type { ValuesOf } from '../options/table.ts';
import { choice, flag, list, path, WORKER_COUNT } from '../options/values.ts';
import { MAX_SOURCE_BYTES, readUpToLimit } from '../source/sources.ts';

export const FORMAT_OPTION = { type: choice(FORMATS), meaning: 'How to print the results', default: FORMATS[0] };

export const SWEEP_OPTIONS = {
  jobs: { type: WORKER_COUNT, meaning: 'How many runs go on at once', otherwise: 'one for each core' },
  results: { type: path('FOLDER'), meaning: 'Where results are saved', otherwise: '~/.cache/flophouse/results' },
  fresh: { type: flag, meaning: 'Run everything again, even what is saved' },
  slurm: { type: flag, meaning: 'Run as a Slurm job array' },
  sbatch: { type: list('ARGUMENT'), meaning: 'Pass this to sbatch, as in --sbatch=--time=30' },
};

/** Unlike the library, the command line always saves its results. */
export function sweepOptions({ jobs, results, fresh, slurm, sbatch }: ValuesOf<typeof SWEEP_OPTIONS>): SweepOptions {
  if (sbatch && !slurm) throw new UserError('--sbatch needs --slurm');
  return { jobs, fresh, results: results ?? join(defaultCache(), 'results'), slurm: slurm ? { sbatch } : undefined };
}

export function interruptionNote({ fresh }: SweepOptions): string {
  return `interrupted; the finished runs are saved, and the same command${fresh ? ' without --fresh' : ''} goes on`;
}

/** `remedy` ends the refusal of a file that is too large. */
export function readWhole(file: string, remedy = ''): Uint8Array {
  const bytes = readUpToLimit(file, () => MAX_SOURCE_BYTES);
  if (bytes.length <= MAX_SOURCE_BYTES) return bytes;
  throw new UserError(`${file} is larger than ${MAX_SOURCE_BYTES >> 20} MB${remedy}`);
}
