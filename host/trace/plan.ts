/** From the options of a run to what the analyser is to do. */
import { UserError } from '../../hdl/errors/user-error.ts';
import { OPTIONS, type Options } from '../options/table.ts';
import { formatCount } from '../output/text-table.ts';
import { MOST_DIAGRAM_CYCLES } from './diagram.ts';
import { dumpFiles, type DumpFiles } from './dump.ts';
import { parseTrigger, parseWindow, type Trigger } from '../options/triggers.ts';

/** `firstEvent` is the first trap or collection, or failing that the end of the run. */
export type PlannedTrigger = (Trigger | { readonly kind: 'firstEvent' }) & { readonly text: string };

export interface PagePlan {
  readonly file: string;
  /** No window was given, so the page may go on until the trigger's trap has ended. */
  readonly stretches: boolean;
}

export interface Plan {
  /** Without one, the window is the whole run. */
  readonly trigger?: PlannedTrigger;
  readonly before: number;
  readonly after: number;
  /** The cycles before the window that some output must see, to make sense of its start. */
  readonly lead: number;
  readonly patterns: readonly string[];
  readonly maxBytes: number;
  readonly files?: DumpFiles;
  readonly svg?: string;
  readonly page?: PagePlan;
  readonly instructionLog?: string;
  readonly kanata?: string;
  readonly showsText: boolean;
  readonly opensViewer: boolean;
}

const LEAD_CYCLES = 4096;

/** Enough for the spill of the default stack cache in software, and few enough for a page of under 2 MB. */
export const MOST_PAGE_CYCLES = 40_000;

/** Refuses, before the run, what would fail after it. */
export function planCapture(options: Options): Plan | undefined {
  const { trigger: text, vcd, svg, html, instructionLog, kanata, open: opensViewer = false } = options;
  const writes = (vcd ?? svg ?? html ?? instructionLog ?? kanata) !== undefined;
  if (!writes && text === undefined) return undefined;
  const showsText = options.show ?? !writes;
  const { before, after } = parseWindow(options.window ?? OPTIONS.window.default)!;
  if ((svg !== undefined || showsText) && before + after >= MOST_DIAGRAM_CYCLES) {
    throw new UserError(
      `a diagram holds at most ${MOST_DIAGRAM_CYCLES} cycles; give a smaller --window, or only --vcd`,
    );
  }
  if (html !== undefined && before + after >= MOST_PAGE_CYCLES) {
    throw new UserError(
      `a page holds at most ${formatCount(MOST_PAGE_CYCLES)} cycles, and --window ${options.window} has ` +
        `${formatCount(before + after + 1)}; give a smaller one, or none for the whole of a trap`,
    );
  }
  const page = html === undefined ? undefined : { file: html, stretches: options.window === undefined };
  const files = vcd === undefined ? undefined : dumpFiles(vcd);
  if (opensViewer) {
    if (files?.obstacle) throw new UserError(`--open: ${files.obstacle}`);
    if (!files?.saveFile) throw new UserError(`--open needs a file, and ${vcd} is not one`);
  }
  const trigger =
    text === undefined ? page && ({ kind: 'firstEvent', text: 'trigger' } as const) : { ...parseTrigger(text)!, text };
  const { signals = [], maxDump: maxBytes = OPTIONS.maxDump.default } = options;
  const patterns = signals.flatMap((list) => list.split(',').map((pattern) => pattern.trim()));
  const lead = (html ?? instructionLog) === undefined ? 0 : LEAD_CYCLES;
  return {
    trigger,
    before,
    after,
    lead,
    patterns,
    maxBytes,
    files,
    svg,
    page,
    instructionLog,
    kanata,
    showsText,
    opensViewer,
  };
}
