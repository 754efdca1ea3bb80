import { join } from 'node:path';
import { defaultCache } from '../../../emulator/tools/cache.ts';
import { UserError } from '../../../hdl/errors/user-error.ts';
import type { Comparison } from '../../compare/comparison.ts';
import { FORMATS } from '../../compare/report/format-names.ts';
import { shellCommand } from '../../compare/shell.ts';
import { DEFAULT_VARIATIONS, parseVariations, variationWords } from '../../compare/variations.ts';
import { WORKER_COUNT } from '../../compare/workers.ts';
import { EXIT_STATUS } from '../../run/exit-status.ts';
import { SHARED_OPTIONS } from '../../run/options/table.ts';
import { optionWords } from '../../run/options/text.ts';
import { choice, flag, list, path } from '../../run/options/values.ts';
import { checkOutputs, makeOutputFolder, writeOutput } from '../../run/output-files.ts';
import { MAX_SOURCE_BYTES, readUpToLimit } from '../../source/sources.ts';
import { command } from '../command.ts';
import { interruptibly, print, report } from '../terminal.ts';

export const COMPARE_OPTIONS = {
  vary: {
    type: list('OPTION=A,B'),
    meaning: 'Values to try, the baseline first',
    otherwise: 'checks=hardware,software',
  },
  format: { type: choice(FORMATS), meaning: 'How to print the results', default: FORMATS[0] },
  html: { type: path('FILE'), meaning: 'Write a page with charts' },
  svg: { type: path('FOLDER'), meaning: 'Write each chart as an SVG file' },
  input: { type: path('FILE'), meaning: "Each program's standard input" },
  jobs: { type: WORKER_COUNT, meaning: 'How many runs go on at once', otherwise: 'one for each core' },
  results: { type: path('FOLDER'), meaning: 'Where results are saved', otherwise: '~/.cache/flophouse/results' },
  fresh: { type: flag, meaning: 'Run everything again, even what is saved' },
  slurm: { type: flag, meaning: 'Run as a Slurm job array' },
  sbatch: { type: list('ARGUMENT'), meaning: 'Pass this to sbatch, as in --sbatch=--time=30' },
};

export function defaultResults(): string {
  return join(defaultCache(), 'results');
}

export const compareCommand = command({
  usage: 'compare <file..>',
  purpose: 'Run programs in several configurations, and compare what they cost',
  options: { ...COMPARE_OPTIONS, ...SHARED_OPTIONS },
  aliases: { jobs: 'j' },

  async perform({ files, options: given }) {
    const { vary: varyTexts, format, html, svg, input, jobs, results, fresh, slurm, sbatch, ...options } = given;
    if (sbatch && !slurm) throw new UserError('--sbatch needs --slurm');
    const vary = varyTexts ? parseVariations(varyTexts) : DEFAULT_VARIATIONS;
    const shared = input === undefined ? undefined : readInput(input);
    checkOutputs([html], [...files, input ?? null, options.microcode ?? null, ...(vary.microcode ?? [])]);
    if (svg !== undefined) makeOutputFolder(svg);

    const { compare } = await import('../../compare/comparison.ts');
    const { formatComparison } = await import('../../compare/report/formats.ts');
    const { ProgressBar } = await import('../progress.ts');
    const bar = new ProgressBar();
    const comparison = await interruptibly((signal) =>
      compare(
        files.map((file) => ({ file, input: shared })),
        {
          ...{ vary, options, jobs, fresh, signal },
          results: results ?? defaultResults(),
          slurm: slurm ? { sbatch } : undefined,
          onProgress: (progress) => bar.update(progress),
          onWarning: (message) => bar.interject(message),
        },
      ).catch((error) => (signal.aborted && error === signal.reason ? undefined : Promise.reject(error))),
    ).finally(() => bar.stop());
    if (!comparison) {
      report(
        `interrupted; the finished runs are saved, and the same command${fresh ? ' without --fresh' : ''} goes on`,
      );
      return EXIT_STATUS.interrupted;
    }

    print(formatComparison(comparison, format));
    const words = [...files, ...variationWords(vary), ...optionWords(options), ...(input ? ['--input', input] : [])];
    await writeCharts(comparison, shellCommand(['flophouse', 'compare', ...words]), html, svg);
    if (comparison.sound) return 0;
    report(complaint(comparison));
    return EXIT_STATUS.failedComparison;
  },
});

function readInput(file: string): Uint8Array {
  const bytes = readUpToLimit(file, () => MAX_SOURCE_BYTES);
  if (bytes.length <= MAX_SOURCE_BYTES) return bytes;
  throw new UserError(
    `${file} is larger than ${MAX_SOURCE_BYTES >> 20} MB; let the program open it, with --allow-read`,
  );
}

async function writeCharts(comparison: Comparison, command: string, html?: string, folder?: string): Promise<void> {
  if (html === undefined && folder === undefined) return;
  const { drawCharts } = await import('../../compare/report/charts.ts');
  const { htmlReport } = await import('../../compare/report/html.ts');
  const charts = await drawCharts(comparison);
  if (html !== undefined) writeOutput(html, await htmlReport(comparison, { command, charts }));
  if (folder === undefined) return;
  for (const { name, svg } of charts) writeOutput(join(folder, `${name}.svg`), svg);
  if (charts.length === 0) report('there is nothing to chart: no run has cycles, and no number is varied');
}

function complaint({ rows }: Comparison): string {
  const count = (state: string): number => rows.filter((row) => row.state === state).length;
  const faults = [
    count('failed') > 0 && `${count('failed')} failed`,
    count('differs') > 0 && `${count('differs')} printed different output`,
  ];
  return `of ${rows.length - count('impossible')} runs, ${faults.filter(Boolean).join(' and ')}`;
}
