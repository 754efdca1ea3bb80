import type { EmittedDesign } from '../../hdl/language/index.ts';

/** No emitted module has a `$` in its name. */
export const PINS = 'Pins$';

/** The name of the design's instance in `PINS`. */
export const INSTANCE = 'top';

/**
 * A top module with three pins, since no package has enough for the chip. Each of the design's ports meets a flip-flop
 * of a shift register, so paths through the ports are timed like any other. To leave room for the design, its wide
 * inputs share their flip-flops, which is safe while it is synthesised as a module apart, and three outputs share a LUT.
 */
export function pinsText(design: EmittedDesign): string {
  const inputs = design.ports.filter(({ direction }) => direction === 'input');
  const widest = Math.max(1, ...inputs.map(({ width }) => width));
  const used = { flags: 1, outputs: 0 };
  const take = (bus: keyof typeof used, width: number): string => `${bus}[${(used[bus] += width) - width} +: ${width}]`;
  const connections = design.ports.map(({ name, direction, width }) => {
    if (direction === 'output') return `.${name}(${take('outputs', width)})`;
    return `.${name}(${width === 1 ? take('flags', 1) : `word[0 +: ${width}]`})`;
  });
  const stages = Math.ceil(used.outputs / 3);
  return `module ${PINS} (input wire clock, input wire in, output wire out);
  reg [${used.flags - 1}:0] flags;
  reg [${widest - 1}:0] word;
  wire [${used.outputs - 1}:0] outputs;
  reg [${stages - 1}:0] folded;
  always @(posedge clock) {word, flags} <= ({word, flags} << 1) | in;
  always @(posedge clock) folded <= (folded >> 1) ^ outputs ^ (outputs >> ${stages}) ^ (outputs >> ${2 * stages});
  assign out = folded[0];
  ${design.top} ${INSTANCE} (.clock(clock), .reset(flags[0]), ${connections.join(', ')});
endmodule
`;
}
