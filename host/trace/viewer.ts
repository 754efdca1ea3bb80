/** GTKWave and its converter. */
import { spawn, spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { findTool } from '../../emulator/tools/outside-tools.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import { WriteError } from '../../waveforms/vcd/output-file.ts';

export function convertToFst(vcd: string, fst: string): void {
  const { status, error, stderr } = spawnSync(findTool('vcd2fst'), ['-v', resolve(vcd), '-f', resolve(fst)]);
  if (status === 0) return;
  const reason = error?.message ?? stderr.toString().trim();
  throw new WriteError(`cannot write ${fst}: vcd2fst failed${reason && `: ${reason}`}; the dump is in ${vcd}`);
}

/** The viewer outlives this process. The dump is worth having without it, so a failure is only a warning. */
export function openViewer(saveFile: string, warn: (message: string) => void): void {
  const failed = (reason: string): void => warn(`--open cannot start GTKWave on ${saveFile}: ${reason}`);
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) {
    return failed('DISPLAY is not set; --show draws a window as text');
  }
  try {
    spawn(findTool('gtkwave'), [resolve(saveFile)], { detached: true, stdio: 'ignore' })
      .on('error', ({ message }) => failed(message))
      .unref();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    failed(error.message);
  }
}
