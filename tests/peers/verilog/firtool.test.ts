import { expect, test } from 'vitest';
import { RESERVED } from '../../../hdl/language/emit/firrtl/firrtl.ts';
import { Bit, component, elaborate, emitFirrtl, input, output, wire } from '../../../hdl/language/index.ts';
import type { EmittedDesign, Netlist } from '../../../hdl/language/index.ts';
import { pathOf } from '../../../hdl/language/netlist/paths.ts';
import { randomDesign } from '../../emulator/simulator/random-design.ts';
import { awkwardDesigns } from '../../hdl/language/emit/awkward-designs.ts';
import { referenceRun } from '../../hdl/language/emit/reference-run.ts';
import { scratchFile } from '../tools.ts';
import { expectOurValues, FIRTOOL_UNDER_ICARUS, harnessText, underIcarus, withFirtool } from './harness.ts';

const SEEDS = Number(process.env.RANDOM_DESIGNS ?? 24);

/** A file of annotations. Without them firtool removes each signal that no output depends on. */
function keepingEverySignal(netlist: Netlist, { top, places }: EmittedDesign): string {
  const annotations = netlist.signals.map((signal) => {
    const { module, name } = places.get(pathOf(netlist, signal))!;
    return { class: 'firrtl.transforms.DontTouchAnnotation', target: `~${top}|${module}>${name}` };
  });
  return scratchFile('annotations.json', JSON.stringify(annotations));
}

test("firtool's Verilog gives our value of every signal of the random designs, with memories in both forms", () => {
  for (let seed = 0; seed < SEEDS; seed++) {
    const drawn = randomDesign(seed);
    // A memory with contents is never a `mem`.
    const netlist =
      seed % 2 ? drawn : { ...drawn, memories: drawn.memories.map((each) => ({ ...each, contents: [] })) };
    const firrtl = emitFirrtl(netlist, { vectorDepth: seed % 2 ? Infinity : 0 });
    const text = withFirtool(firrtl.text, `--annotation-file=${keepingEverySignal(netlist, firrtl)}`);
    const trials = [{ design: { ...firrtl, text }, run: referenceRun(netlist, seed, 40) }];
    // firtool makes a register of a `mem` with one element.
    const flags = [...FIRTOOL_UNDER_ICARUS, '-DRANDOMIZE_REG_INIT'];
    expectOurValues(underIcarus(harnessText(trials), flags)('+reset'), trials);
  }
});

test('firtool reads the awkward designs, and signals that are named after its keywords', () => {
  const keywords = component('Keywords', { x: input(Bit), y: output(Bit) }, ({ x, y }) => {
    y.set([...RESERVED].reduce((last, word) => wire(word, Bit, last.not()), x));
  });
  for (const netlist of [elaborate(keywords), ...awkwardDesigns()]) {
    for (const vectorDepth of [0, Infinity]) {
      const { text, top } = emitFirrtl(netlist, { vectorDepth });
      expect(withFirtool(text)).toContain(`module ${top}(`);
    }
  }
});
