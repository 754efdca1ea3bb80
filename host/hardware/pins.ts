import type { EmittedDesign } from '../../hdl/index.ts';

/** No emitted module has a `$` in its name. */
export const PINS = 'Pins$';

/** The name of the design's instance in `PINS`. */
export const INSTANCE = 'top';

/**
 * A top module with three pins, since no package has enough for the chip. Each of the design's ports meets a flip-flop
 * of a shift register, so no logic is optimised away, and paths through the ports are timed like any other.
 */
export function pinsText(design: EmittedDesign): string {
  const widths = { input: 1, output: 0 };
  const connections = design.ports.map(({ name, direction, width }) => {
    widths[direction] += width;
    return `.${name}(${direction}s[${widths[direction] - width} +: ${width}])`;
  });
  return `module ${PINS} (input wire clock, input wire in, output wire out);
  reg [${widths.input - 1}:0] inputs;
  wire [${widths.output - 1}:0] outputs;
  reg [${widths.output - 1}:0] folded;
  always @(posedge clock) inputs <= (inputs << 1) | in;
  always @(posedge clock) folded <= (folded >> 1) ^ outputs;
  assign out = folded[0];
  ${design.top} ${INSTANCE} (.clock(clock), .reset(inputs[0]), ${connections.join(', ')});
endmodule
`;
}
