/** What nextpnr is given to time is the netlist of ECP5 cells that Yosys has made, so that must still be the machine. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { chipOf } from '../../../host/hardware/measure.ts';
import { hardwareOf } from '../../../host/hardware/options.ts';
import { mapToCells, synthesisable } from '../../../host/hardware/yosys.ts';
import { scratchFolder, toolOutput } from '../tools.ts';
import { everyTrap } from './every-trap.ts';

const range = (length: number): number[] => [...Array(length).keys()];
const bus = (name: string, width: number): string =>
  range(width)
    .reverse()
    .map((bit) => name + bit)
    .join(', ');
const ROWS = range(64).map((row) => `INITVAL_${row.toString(16).toUpperCase().padStart(2, '0')}`);
const IGNORED =
  'ASYNC_RESET_RELEASE CLKAMUX CLKBMUX CSDECODE_A CSDECODE_B GSR REGMODE_A REGMODE_B RESETMODE WRITEMODE_A WRITEMODE_B';

/**
 * Yosys has models of all the cells but the RAM block, DP16KD. This is the part of it that the chip uses: port A writes
 * and port B reads, on one clock. An address counts bits, eight to each byte of nine, and its low bits enable the bytes
 * of a word. A row of initial values holds sixteen pairs of bytes, each in 20 bits.
 */
const BLOCK_RAM = `module BlockRam (
  input ${['DIA', 'DIB'].map((name) => bus(name, 18))}, ${['ADA', 'ADB'].map((name) => bus(name, 14))},
  input CLKA, CLKB, CEA, CEB, OCEA, OCEB, WEA, WEB, RSTA, RSTB, ${bus('CSA', 3)}, ${bus('CSB', 3)},
  output ${bus('DOA', 18)}, ${bus('DOB', 18)}
);
  parameter DATA_WIDTH_A = 18, DATA_WIDTH_B = 18, ${IGNORED.split(' ').map((name) => `${name} = 0`)};
  parameter [319:0] ${ROWS.map((row) => `${row} = 0`)};
  reg [20479:0] rows;
  reg [8:0] bytes [0:2047];
  reg [35:0] read = 0;
  wire [35:0] data = {${bus('DIB', 18)}, ${bus('DIA', 18)}};
  wire [13:0] to = {${bus('ADA', 14)}}, from = {${bus('ADB', 14)}};
  assign {${bus('DOB', 18)}, ${bus('DOA', 18)}} = DATA_WIDTH_B == 36 ? read : read << 18;
  integer i;
  initial begin
    rows = {${ROWS.toReversed()}};
    for (i = 0; i < 2048; i = i + 1) bytes[i] = rows[i / 2 * 20 + i % 2 * 9 +: 9];
  end
  always @(posedge CLKB) begin
    if (WEB) $fatal(1, "%m writes through port B");
    if (CEB && RSTB) read <= 0;
    else if (CEB && DATA_WIDTH_B < 9) read <= bytes[from[13:3]] >> (from[2:0] & -DATA_WIDTH_B);
    else if (CEB) for (i = 0; i < DATA_WIDTH_B / 9; i = i + 1)
      read[9 * i +: 9] <= bytes[(from[13:3] & -(DATA_WIDTH_B / 9)) + i];
    if (CEA && WEA && DATA_WIDTH_A < 9) for (i = 0; i < DATA_WIDTH_A; i = i + 1)
      bytes[to[13:3]][(to[2:0] & -DATA_WIDTH_A) + i] <= data[i];
    else if (CEA && WEA) for (i = 0; i < DATA_WIDTH_A / 9; i = i + 1)
      if (DATA_WIDTH_A == 9 || to[i]) bytes[(to[13:3] & -(DATA_WIDTH_A / 9)) + i] <= data[9 * i +: 9];
  end
endmodule
`;

test('the default chip, as mapped for timing, runs Scheme with each trap and the exit in our cycle', async () => {
  const { file } = await mapToCells(synthesisable(chipOf(await hardwareOf({}))), 'ecp5', 'the chip', {});
  const cwd = scratchFolder();
  const script = [
    'chtype -map DP16KD BlockRam',
    // Icarus is far slower with wide wires, and with the many names that one net has.
    'select Chip; splitnets; opt_clean -purge',
    'write_verilog -noattr -selected chip.v',
    'write_file cells.v +/ecp5/cells_sim.v',
  ];
  toolOutput('yosys', ['-q', '-p', script.join('; '), file], { cwd });
  const [chip, cells] = ['chip.v', 'cells.v'].map((name) => readFileSync(join(cwd, name), 'utf8'));
  expect(chip).not.toContain('always');

  const run = await everyTrap({}, { missPenalty: 0 });
  expect([...run.causes]).toEqual(expect.arrayContaining(['eviction', 'capture', 'throw']));
  run.expectOf(chip + BLOCK_RAM + cells, ['-g2012', '-DNO_INCLUDES']);
});
