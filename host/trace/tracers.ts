/** The instruments that watch the board's signals. */
import type { BenchEngine } from '../../emulator/engines/history.ts';
import type { Instrument } from '../run/instruments.ts';
import { microcodeFrom } from '../hardware/microcode.ts';
import type { Options } from '../options/table.ts';
import type { ExecutableProgram } from '../program/program.ts';
import { attachAnalyser, type Captured } from './analyser.ts';
import { CodeMap } from '../program/code-map.ts';
import { planCapture } from './plan.ts';
import { startProfile, type ProfileLine } from './profile.ts';
import { openTrapLog } from './trap-log.ts';

export interface Traced {
  /** Absent if the trigger never fired. */
  readonly captured?: Captured;
  readonly profile?: readonly ProfileLine[];
}

export function tracers(
  options: Options,
  program: ExecutableProgram,
  warn: (message: string) => void,
): Instrument<Traced>[] {
  const code = new CodeMap(program);
  const instruments: Instrument<Traced>[] = [];
  const plan = planCapture(options);
  if (plan) {
    instruments.push({
      outputs: [plan.files?.dump, plan.files?.saveFile, plan.svg, plan.page?.file, plan.instructionLog, plan.kanata],
      async attach(engine, { parameters, microcode: file }) {
        const microcode = await microcodeFrom(file);
        const openPage = plan.page && (await (await import('./page/page.ts')).preparePage(plan.page, parameters));
        return attachAnalyser(plan, { engine: engine as BenchEngine, parameters, code, microcode, warn, openPage });
      },
    });
  }
  const { trapLog } = options;
  if (trapLog !== undefined) {
    instruments.push({ outputs: [trapLog], attach: (engine) => openTrapLog(trapLog, engine as BenchEngine, code) });
  }
  if (options.profile) {
    instruments.push({
      attach({ bench }) {
        const { close, lines } = startProfile(bench!, code);
        return { close, findings: () => ({ profile: lines() }) };
      },
    });
  }
  return instruments;
}
