/** A window as a timing diagram, for a terminal or a paper. */
import { capture, type Probe, type Waveform } from '../../emulator/simulator/index.ts';
import type { Output, Scene } from './scene.ts';

/** A diagram is held in memory, and read by a person. */
export const MOST_DIAGRAM_CYCLES = 2000;

/** Closing it hands over the waveform. */
export function openDiagram({ recordable, selection }: Scene, onComplete: (waveform: Waveform) => void): Output {
  const { view, signals, narrowed } = selection;
  const rows = narrowed ? [...view, ...signals] : view.filter(({ brief }) => brief);
  const probes = rows.map(({ path, title, when, vocabulary }): Probe => ({
    path,
    name: title,
    when,
    namer: vocabulary && ((bits) => vocabulary.term(Number(bits))?.text),
  }));
  const captured = capture(recordable, probes, MOST_DIAGRAM_CYCLES);
  return {
    full: false,
    close() {
      captured.close();
      onComplete(captured.waveform());
    },
  };
}
