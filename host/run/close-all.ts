import type { Recording } from '../../emulator/simulator/index.ts';

/** The last is closed first. A failure to close one does not leave the others open, and the first failure is thrown. */
export function closeAll(recordings: readonly Recording[]): void {
  const failures: unknown[] = [];
  for (const recording of recordings.toReversed()) {
    try {
      recording.close();
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
}
