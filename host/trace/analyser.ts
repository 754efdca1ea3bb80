/** The logic analyser: waits at full speed for its trigger, and then writes the cycles around it. */
import { History, type BenchEngine } from '../../emulator/engines/history.ts';
import { svgWaveform, textWaveform, type Waveform } from '../../emulator/simulator/index.ts';
import type { SystemParameters } from '../../hdl/processor/parts/parameters.ts';
import { closeAll } from '../run/close-all.ts';
import type { Attachment } from '../run/instruments.ts';
import { writeOutput } from '../output/files.ts';
import { setAlarm } from './alarm.ts';
import { openDiagram } from './diagram.ts';
import { openDump } from './dump.ts';
import { openInstructionLog } from './instruction-log.ts';
import { intercept } from './intercept.ts';
import { openPipelineLog } from './pipeline-log.ts';
import type { Plan } from './plan.ts';
import { recordableWithin, type Output, type Scene, type Window } from './scene.ts';
import { signalsOf } from './signal-names.ts';
import { select } from './view.ts';
import { openViewer } from './viewer.ts';

/** The window of a run. A file that reaches its size limit ends sooner. */
export interface Captured {
  readonly firstCycle: number;
  readonly lastCycle: number;
  /** Absent if there was no trigger. */
  readonly triggerCycle?: number;
  /** The file to give to GTKWave. */
  readonly saveFile?: string;
  /** The file to open in a browser. */
  readonly page?: string;
  /** The text waveform, if it was asked for or no file was. */
  readonly text?: string;
}

interface Subject extends Pick<Scene, 'code' | 'microcode' | 'warn'> {
  readonly engine: BenchEngine;
  readonly parameters: SystemParameters;
  /** There if the plan has a page. Its code is loaded only then. */
  openPage?(scene: Scene): Output;
}

/** The width of an SVG diagram, in characters. */
const FIGURE_COLUMNS = 280;

interface Findings {
  readonly captured?: Captured;
}

export function attachAnalyser(plan: Plan, subject: Subject): Attachment<Findings> {
  const { trigger, before, after, lead, files, svg, page, instructionLog, kanata, maxBytes } = plan;
  const { engine, parameters, code, microcode, warn } = subject;
  const { bench } = engine;
  const signals = signalsOf(bench.netlist);
  const selection = select(plan.patterns, signals, code, microcode, parameters);
  const alarm = trigger && setAlarm(trigger, bench, code, signals);

  // The trigger `end` is known only once its cycle has passed.
  let history = alarm && new History(engine, parameters, lead + before + 1);
  let window: Window | undefined;
  let outputs: Output[] = [];
  let text: string | undefined;

  function draw(waveform: Waveform): void {
    if (plan.showsText) text = textWaveform(waveform, { columns: process.stderr.columns || undefined });
    if (svg !== undefined) writeOutput(svg, svgWaveform(waveform, { columns: FIGURE_COLUMNS }));
  }

  function open(chosen: Window): void {
    window = chosen;
    const scene = { ...subject, recordable: recordableWithin(engine, window), window, selection, maxBytes };
    if (files) outputs.push(openDump(files, scene));
    if (instructionLog !== undefined) outputs.push(openInstructionLog(instructionLog, scene));
    if (page) outputs.push(subject.openPage!(scene));
    if (kanata !== undefined) outputs.push(openPipelineLog(kanata, scene));
    if (svg !== undefined || plan.showsText) outputs.push(openDiagram(scene, draw));
  }

  function openIfFired(runIsOver: boolean): void {
    const past = history;
    const cycle = alarm?.firedAt(runIsOver);
    if (!past || cycle === undefined) return;
    history = undefined;
    const [first, last] = [Math.max(0, cycle - before), cycle + after];
    const arrive = (): void => {
      closeAll([alarm!, past]);
      open({ first, last, trigger: { cycle, name: trigger!.text } });
    };
    past.revisit(first - lead, arrive, closeFinished);
  }

  /** An output is closed as soon as it can be, so that the rest of the run goes at full speed. Gives the next span. */
  function closeFinished(): number {
    const strides = outputs.map(({ full, stride }) => (full ? 0 : (stride?.() ?? window!.last + 1 - bench.cycle)));
    const finished = outputs.filter((_, i) => strides[i] <= 0);
    outputs = outputs.filter((output) => !finished.includes(output));
    closeAll(finished);
    return Math.min(...strides.filter((stride) => stride > 0));
  }

  function attend(): number {
    openIfFired(false);
    history?.advance();
    return closeFinished();
  }

  function findings(): Findings {
    if (!window) {
      warn(`--trigger ${trigger!.text} never fired, so no waveform was written: ${alarm!.shortfall()}`);
      return {};
    }
    const saveFile = files?.saveFile;
    if (plan.opensViewer) openViewer(saveFile!, warn);
    const lastCycle = Math.min(window.last, bench.cycle - 1);
    const triggerCycle = window.trigger?.cycle;
    return { captured: { firstCycle: window.first, lastCycle, triggerCycle, saveFile, page: page?.file, text } };
  }

  if (!alarm) open({ first: 0, last: Infinity });
  return {
    engine: intercept(engine, {
      run: attend,
      write: (address, bytes) => history?.beforeWrite(address, bytes),
      finishSystemCall: (result) => history?.beforeSystemCallEnds(result),
    }),
    close() {
      try {
        openIfFired(true);
      } finally {
        closeAll([...[alarm ?? [], history ?? []].flat(), ...outputs.splice(0)]);
      }
    },
    findings,
  };
}
