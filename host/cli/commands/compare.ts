import { join } from 'node:path';
import { UserError } from '../../../hdl/errors/user-error.ts';
import type { Comparison } from '../../compare/comparison.ts';
import { shellCommand } from '../../output/shell.ts';
import { cross, DEFAULT_VARIATIONS, filesOf, parseVariations, variationWords } from '../../options/variations.ts';
import { EXIT_STATUS } from '../../run/exit-status.ts';
import { SETTINGS, SHARED_OPTIONS } from '../../options/table.ts';
import { optionWords } from '../../options/text.ts';
import { flag, list, path } from '../../options/values.ts';
import { checkOutputs, makeOutputFolder, writeOutput } from '../../output/files.ts';
import { command } from '../command.ts';
import { FORMAT_OPTION, interruptionNote, readWhole, SWEEP_OPTIONS, sweepOptions } from '../sweeping.ts';
import { interruptibly, print, report } from '../terminal.ts';

export const COMPARE_OPTIONS = {
  vary: {
    type: list('OPTION=A,B'),
    meaning: 'Values to try, the baseline first',
    otherwise: 'checks=hardware,software',
  },
  format: FORMAT_OPTION,
  html: { type: path('FILE'), meaning: 'Write a page with charts' },
  svg: { type: path('FOLDER'), meaning: 'Write each chart as an SVG file' },
  input: { type: path('FILE'), meaning: "Each program's standard input" },
  acceptDiffering: { type: flag, meaning: 'Count a run as sound even if its output differs' },
  clock: { type: flag, meaning: 'Place and route each machine, and give time and area' },
  ...SWEEP_OPTIONS,
};

export const compareCommand = command({
  usage: 'compare <file..>',
  purpose: 'Run programs in several configurations, and compare what they cost',
  options: { ...COMPARE_OPTIONS, ...SHARED_OPTIONS },
  aliases: { jobs: 'j' },

  async perform({ files, options: given, added }) {
    const { vary: varyTexts, format, html, svg, input, jobs, results, fresh, slurm, sbatch, ...rest } = given;
    const { acceptDiffering, clock, ...options } = rest;
    const sweeping = sweepOptions({ jobs, results, fresh, slurm, sbatch });
    if (!varyTexts && options.checks) {
      throw new UserError('with no --vary it is --checks that varies; leave that out, or --vary something else');
    }
    const vary = varyTexts ? parseVariations(varyTexts, { ...SETTINGS, ...added }) : DEFAULT_VARIATIONS;
    const shared = input === undefined ? undefined : readWhole(input, '; let the program open it, with --allow-read');
    checkOutputs([html], [...files, input ?? null, ...[options, ...cross(vary)].flatMap(filesOf)]);
    if (svg !== undefined) makeOutputFolder(svg);

    const { compare } = await import('../../compare/comparison.ts');
    const { formatComparison } = await import('../../compare/report/formats.ts');
    const { ProgressBar } = await import('../progress.ts');
    const bar = new ProgressBar();
    const comparison = await interruptibly((signal) =>
      compare(
        files.map((file) => ({ file, input: shared })),
        {
          ...{ ...sweeping, vary, options, acceptDiffering, clock, signal },
          onProgress: (progress) => bar.update(progress),
          onStep: (message) => bar.interject(message),
          onWarning: (message) => bar.interject(message),
        },
      ).catch((error) => (signal.aborted && error === signal.reason ? undefined : Promise.reject(error))),
    ).finally(() => bar.stop());
    if (!comparison) {
      report(interruptionNote(sweeping));
      return EXIT_STATUS.interrupted;
    }

    print(formatComparison(comparison, format));
    const words = [
      ...[...files, ...variationWords(vary), ...optionWords(options), ...(input ? ['--input', input] : [])],
      ...[acceptDiffering && '--accept-differing', clock && '--clock'].filter((word) => typeof word === 'string'),
    ];
    await writeCharts(comparison, shellCommand(['flophouse', 'compare', ...words]), html, svg);
    if (comparison.sound) return 0;
    report(complaint(comparison, acceptDiffering));
    return EXIT_STATUS.failedComparison;
  },
});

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

function complaint({ rows }: Comparison, acceptDiffering = false): string {
  const count = (state: string): number => rows.filter((row) => row.state === state).length;
  const faults = [
    count('failed') > 0 && `${count('failed')} failed`,
    count('differs') > 0 && !acceptDiffering && `${count('differs')} printed different output (see --accept-differing)`,
  ];
  return `of ${rows.length - count('impossible')} runs, ${faults.filter(Boolean).join(' and ')}`;
}
