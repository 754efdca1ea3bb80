/** A dump of a window: VCD, compressed VCD or FST, with the files that GTKWave needs to show it well. */
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { isFst } from '../../emulator/simulator/tracing/dump.ts';
import { findTool } from '../../emulator/tools/outside-tools.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import { filesBeside } from '../../waveforms/gtkwave/layout.ts';
import { standardDescriptor } from '../../waveforms/vcd/output-file.ts';
import { closeAll } from '../run/close-all.ts';
import { recordLayout } from './gtkwave-layout.ts';
import type { Output, Scene } from './scene.ts';
import { reportFull } from './size-limit.ts';

export interface DumpFiles {
  readonly dump: string;
  /** Both are absent if the dump goes to a device or a pipe. */
  readonly saveFile?: string;
  readonly filters?: string;
  /** Why GTKWave will not be able to open it where it lies. */
  readonly obstacle?: string;
}

/** From here on, size and speed matter more than readers that know nothing of shared codes. */
const LONG_WINDOW = 1000;

/** Refuses, before the run, a dump that could not be completed after it. */
export function dumpFiles(dump: string): DumpFiles {
  if (/\p{Cc}/u.test(dump)) throw new UserError('--vcd: GTKWave cannot open a path that has a control character');
  if (isFst(dump)) findTool('vcd2fst');
  if (standardDescriptor(dump) || !isAbsentOr('isFile', dump)) return { dump };
  const { saveFile, filters } = filesBeside(dump);
  if (!isAbsentOr('isDirectory', filters))
    throw new UserError(`cannot write ${filters}: it is a file, and a folder is needed`);
  // GTKWave gives the path of a compressed dump to a shell, without quoting it.
  const [special] = (dump.endsWith('.gz') && /[^\p{L}\p{N}_./+,:=@%-]/u.exec(resolve(dump))) || [];
  const obstacle = special && `GTKWave cannot open a .gz whose path has ${JSON.stringify(special)}; use .fst or .vcd`;
  return { dump, saveFile, filters, obstacle };
}

/** Any other fault of the path is for the check of outputs to report. */
function isAbsentOr(kind: 'isFile' | 'isDirectory', path: string): boolean {
  try {
    return statSync(path)[kind]();
  } catch {
    return true;
  }
}

export function openDump({ dump, saveFile, filters, obstacle }: DumpFiles, scene: Scene): Output {
  const { engine, window, selection, maxBytes } = scene;
  const chosen = new Set(selection.signals.map(({ path }) => path));
  const trace = engine.bench.trace(dump, {
    filter: (path) => chosen.has(path),
    views: selection.view,
    firstCycle: window.first,
    lastCycle: window.last,
    maxBytes,
    sharesCodes: !selection.narrowed && window.last - window.first >= LONG_WINDOW,
  });
  const { progress } = trace;
  const layout = saveFile && filters ? recordLayout({ dump, saveFile, filters }, scene, progress) : undefined;

  function finish(): void {
    trace.close();
    if (progress.full) reportFull(dump, progress.lastCycle, scene);
    if (obstacle) scene.warn(`${dump}: ${obstacle}`);
  }

  return {
    get full() {
      return progress.full;
    },
    close: () => closeAll([...(layout ? [layout] : []), { close: finish }]),
  };
}
