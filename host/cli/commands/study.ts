import { dirname, join } from 'node:path';
import { UserError } from '../../../hdl/errors/user-error.ts';
import { EXIT_STATUS } from '../../run/exit-status.ts';
import { flag, list, path } from '../../options/values.ts';
import { checkOutputs, makeOutputFolder, writeOutput } from '../../output/files.ts';
import type { StudyName } from '../../studies/catalogue.ts';
import type { StudyOptions } from '../../studies/laboratory.ts';
import type { StudyResult } from '../../studies/perform.ts';
import { command } from '../command.ts';
import { FORMAT_OPTION, interruptionNote, readWhole, SWEEP_OPTIONS, sweepOptions } from '../sweeping.ts';
import { interruptibly, print, report } from '../terminal.ts';

export const STUDY_OPTIONS = {
  program: { type: list('FILE'), meaning: "Run the study on this program, in place of the study's own set" },
  full: { type: flag, meaning: 'Use full sizes, more seeds and more points, and time the chips of `units`' },
  page: { type: path('FILE'), meaning: 'Rewrite the tables of a Markdown page, for one study or for all that it has' },
  format: FORMAT_OPTION,
  ...SWEEP_OPTIONS,
};

export const studyCommand = command({
  usage: 'study [name]',
  purpose: 'Run an experiment from the papers, or one of ours; with no name, list them',
  options: STUDY_OPTIONS,
  aliases: { jobs: 'j' },

  async perform({ files: [given], options: { format, page, full, program, ...sweeping } }) {
    const options = { ...sweepOptions(sweeping), full, programs: program?.map((file) => ({ file })) };
    if (page !== undefined && format) throw new UserError('--page writes Markdown, so it takes no --format');
    const { formatStudy, listStudies } = await import('../../studies/format.ts');
    if (given === undefined && page === undefined) {
      if (program) throw new UserError('--program needs the name of a study; `flophouse study` lists them');
      print(listStudies(format));
      return 0;
    }
    const { checkTakesPrograms, studyNamed } = await import('../../studies/perform.ts');
    const name = given === undefined ? undefined : studyNamed(given);
    if (page === undefined) return performAll([name!], options, (result) => print(formatStudy(result, format)));

    const { chartOn, studiesOn, withResult } = await import('../../studies/page.ts');
    const names = studiesOn(page, readPage(page)).filter((found) => found === (name ?? found));
    if (names.length === 0) throw new UserError(`${page} has no line <!-- study: ${name ?? 'NAME'} -->`);
    if (program) names.forEach(checkTakesPrograms);
    checkOutputs([page], program ?? []);
    // The page is read again each time, since its prose may be edited meanwhile.
    return performAll(names, options, (result) => {
      const text = readPage(page);
      writeOutput(page, withResult(text, result));
      const chart = chartOn(text, result);
      if (chart) {
        const file = join(dirname(page), chart);
        makeOutputFolder(dirname(file));
        writeOutput(file, `${result.chart!.svg}\n`);
      }
      report(`${page}: wrote ${result.name}`);
    });
  },
});

function readPage(file: string): string {
  return Buffer.from(readWhole(file)).toString();
}

async function performAll(
  names: readonly StudyName[],
  options: StudyOptions,
  onResult: (result: StudyResult) => void,
): Promise<number> {
  const { study } = await import('../../studies/perform.ts');
  const { StudyFailure } = await import('../../studies/laboratory.ts');
  const { ProgressBar } = await import('../progress.ts');
  let bar = new ProgressBar();
  const listeners: StudyOptions = {
    onStep: report,
    onWarning: (message) => bar.interject(message),
    // A study may make several sweeps, and each has a bar of its own.
    onProgress(progress) {
      bar.update(progress);
      if (progress.done < progress.total) return;
      bar.stop();
      bar = new ProgressBar();
    },
  };
  return interruptibly(async (signal) => {
    try {
      for (const name of names) onResult(await study(name, { ...options, ...listeners, signal }));
      return 0;
    } catch (error) {
      bar.stop();
      if (!(error instanceof StudyFailure) && !(signal.aborted && error === signal.reason)) throw error;
      report(error instanceof StudyFailure ? error.message : interruptionNote(options));
      return error instanceof StudyFailure ? EXIT_STATUS.failedComparison : EXIT_STATUS.interrupted;
    }
  });
}
