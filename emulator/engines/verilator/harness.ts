/** What stands between a design and driver.cpp. */
import type { EmittedDesign, EmittedPort } from '../../../hdl/language/index.ts';

/** No emitted module has a `$` in its name. */
export const HARNESS = 'Harness$';

/** The scope of the design itself in Verilator's messages and waveforms. */
const DESIGN_SCOPE = `TOP.${HARNESS}.top`;

export function inputsOf(design: EmittedDesign): EmittedPort[] {
  return design.ports.filter(({ direction }) => direction === 'input');
}

/**
 * Verilator evaluates all that depends on an input of its top module at every call, which is twice a cycle. Holding the
 * inputs in registers spares it that, and tying `reset` low lets it drop that logic. Our simulator pays for neither.
 */
export function harnessText(design: EmittedDesign): string {
  const inputs = inputsOf(design).map(({ name, width }, i) => ({ name, i, range: `[${width - 1}:0]` }));
  const ports = ['clock', 'load', ...inputs.map(({ i, range }) => `${range} in${i}`)];
  const connections = [
    ...(design.isClocked ? ['.clock(clock)', ".reset(1'b0)"] : []),
    ...inputs.map(({ name, i }) => `.${name}(held${i})`),
  ];
  return [
    '/* verilator lint_off PINMISSING */',
    `module ${HARNESS} (${ports.map((port) => `input wire ${port}`).join(', ')});`,
    ...inputs.map(({ i, range }) => `  reg ${range} held${i} = 0;\n  always @(posedge load) held${i} <= in${i};`),
    `  ${design.top} top (${connections.join(', ')});`,
    'endmodule',
    '',
  ].join('\n');
}

/** The address of each input, and then of each of `paths`, as C++. */
export function placesText(design: EmittedDesign, paths: readonly string[]): string {
  const inner = paths.map((path) => {
    const { instances, name } = design.places.get(path)!;
    return `find(context, "${[DESIGN_SCOPE, ...instances].join('.')}", "${name}"),\n`;
  });
  return [...inputsOf(design).map((_, i) => `&top.in${i},\n`), ...inner].join('');
}
