/** From the options of a run to what the analyser is to do. */
import { UserError } from '../../hdl/errors/user-error.ts';
import { OPTIONS, type Options } from '../options/table.ts';
import { MOST_DIAGRAM_CYCLES } from './diagram.ts';
import { dumpFiles, type DumpFiles } from './dump.ts';
import { parseTrigger, parseWindow, type Trigger } from '../options/triggers.ts';

export interface Plan {
  /** Without one, the window is the whole run. */
  readonly trigger?: Trigger & { readonly text: string };
  readonly before: number;
  readonly after: number;
  /** The cycles before the window that some output must see, to make sense of its start. */
  readonly lead: number;
  readonly patterns: readonly string[];
  readonly maxBytes: number;
  readonly files?: DumpFiles;
  readonly svg?: string;
  readonly instructionLog?: string;
  readonly kanata?: string;
  readonly showsText: boolean;
  readonly opensViewer: boolean;
}

const LEAD_CYCLES = 4096;

/** Refuses, before the run, what would fail after it. */
export function planCapture(options: Options): Plan | undefined {
  const { trigger: text, vcd, svg, instructionLog, kanata, open: opensViewer = false } = options;
  const writes = (vcd ?? svg ?? instructionLog ?? kanata) !== undefined;
  if (!writes && text === undefined) return undefined;
  const showsText = options.show ?? !writes;
  const { before, after } = parseWindow(options.window ?? OPTIONS.window.default)!;
  if ((svg !== undefined || showsText) && before + after >= MOST_DIAGRAM_CYCLES) {
    throw new UserError(
      `a diagram holds at most ${MOST_DIAGRAM_CYCLES} cycles; give a smaller --window, or only --vcd`,
    );
  }
  const files = vcd === undefined ? undefined : dumpFiles(vcd);
  if (opensViewer) {
    if (files?.obstacle) throw new UserError(`--open: ${files.obstacle}`);
    if (!files?.saveFile) throw new UserError(`--open needs a file, and ${vcd} is not one`);
  }
  const trigger = text === undefined ? undefined : { ...parseTrigger(text)!, text };
  const { signals = [], maxDump: maxBytes = OPTIONS.maxDump.default } = options;
  const patterns = signals.flatMap((list) => list.split(',').map((pattern) => pattern.trim()));
  const lead = instructionLog === undefined ? 0 : LEAD_CYCLES;
  return {
    trigger,
    before,
    after,
    lead,
    patterns,
    maxBytes,
    files,
    svg,
    instructionLog,
    kanata,
    showsText,
    opensViewer,
  };
}
