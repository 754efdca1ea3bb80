/** The chips of a study, timed if the tools are there. */
import { UserError } from '../../../hdl/errors/user-error.ts';
import { canTimeChips, timeChips, type ChipTiming, type ChipToTime } from '../../hardware/time-chips.ts';
import type { Laboratory } from '../laboratory.ts';

/** Without the tools there are no timings, and the note says what to install. */
export async function timedChips(
  { options: { jobs, slurm, signal, onStep, onWarning } }: Laboratory,
  chips: readonly ChipToTime[],
  seeds?: readonly number[],
): Promise<{ timings?: readonly ChipTiming[]; note: string }> {
  try {
    // Under Slurm, `jobs` is for the cluster.
    const timings = await timeChips(chips, { seeds, jobs: slurm ? undefined : jobs, signal, onProgress: onStep });
    const [{ device, megahertz, tools }] = timings;
    return {
      timings,
      note: `Each chip was routed with ${megahertz.length} seeds on an ${device} (${tools.join('; ')}).`,
    };
  } catch (error) {
    if (!(error instanceof UserError) || canTimeChips()) throw error;
    const note = `There are only cycles, since the chips cannot be timed: ${error.message}.`;
    onWarning?.(note);
    return { note };
  }
}
