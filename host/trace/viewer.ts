/** GTKWave and its converter. */
import { spawn, spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { findTool } from '../../emulator/tools/outside-tools.ts';
import { WriteError } from '../../waveforms/vcd/output-file.ts';

export function convertToFst(vcd: string, fst: string): void {
  const { status, error, stderr } = spawnSync(findTool('vcd2fst'), ['-v', resolve(vcd), '-f', resolve(fst)]);
  if (status === 0) return;
  const reason = error?.message ?? stderr.toString().trim();
  throw new WriteError(`cannot write ${fst}: vcd2fst failed${reason && `: ${reason}`}; the dump is in ${vcd}`);
}

/** The viewer outlives this process. */
export function openViewer(saveFile: string, onFailure: (message: string) => void): void {
  spawn(findTool('gtkwave'), [resolve(saveFile)], { detached: true, stdio: 'ignore' })
    .on('error', ({ message }) => onFailure(`cannot start gtkwave: ${message}`))
    .unref();
}
