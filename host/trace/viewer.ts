import { spawn } from 'node:child_process';
import { resolve } from 'node:path';
import { findTool } from '../../emulator/tools/outside-tools.ts';
import { UserError } from '../../hdl/errors/user-error.ts';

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
