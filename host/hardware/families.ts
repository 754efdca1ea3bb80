/** What the cells of each kind of FPGA count as. */
import type { Tool } from '../../emulator/tools/outside-tools.ts';

export interface Area {
  /** Four-input look-up tables, those in carry chains and distributed RAM included. */
  readonly luts: number;
  readonly flipFlops: number;
  readonly ramBlocks: number;
  readonly multipliers: number;
}

export interface CellKind extends Partial<Area> {
  /** The levels of logic that a path through the cell gains. A cell without it is clocked, and ends a path. */
  readonly levels?: number;
  /** Where only some of its inputs reach its outputs within a cycle. */
  readonly through?: RegExp;
}

/** A part that designs are placed and routed in. */
export interface Device {
  readonly name: string;
  readonly placer: Tool;
  /** They select the part. */
  readonly flags: readonly string[];
  readonly room: Pick<Area, 'luts' | 'ramBlocks'>;
}

export interface Family {
  /** Yosys's command. */
  readonly synthesis: string;
  /** Each kind, by the start of its name. */
  readonly cells: Readonly<Record<string, CellKind>>;
  readonly device: Device;
}

export const FAMILIES: Readonly<Record<'ice40' | 'ecp5', Family>> = {
  ice40: {
    synthesis: 'synth_ice40',
    cells: {
      SB_LUT4: { luts: 1, levels: 1 },
      SB_CARRY: { levels: 0 },
      SB_DFF: { flipFlops: 1 },
      SB_RAM40_4K: { ramBlocks: 1 },
    },
    device: {
      name: 'iCE40 HX8K',
      placer: 'nextpnr-ice40',
      flags: ['--hx8k', '--package', 'ct256'],
      room: { luts: 7680, ramBlocks: 32 },
    },
  },
  ecp5: {
    // ABC9 knows the delay of a carry chain. Wide LUTs, of up to eight plain ones each, would swell the count.
    synthesis: 'synth_ecp5 -abc9 -nowidelut',
    cells: {
      LUT4: { luts: 1, levels: 1 },
      CCU2C: { luts: 2, levels: 0 },
      PFUMX: { levels: 0 },
      L6MUX21: { levels: 0 },
      // Two slices hold the bits, and a third is their write port.
      TRELLIS_DPR16X4: { luts: 6, levels: 1, through: /^RAD/ },
      TRELLIS_FF: { flipFlops: 1 },
      DP16KD: { ramBlocks: 1 },
      PDPW16KD: { ramBlocks: 1 },
      MULT18X18D: { multipliers: 1, levels: 1 },
    },
    device: {
      name: 'ECP5 LFE5U-25F-6',
      placer: 'nextpnr-ecp5',
      flags: ['--25k', '--package', 'CABGA381', '--speed', '6'],
      room: { luts: 24_288, ramBlocks: 56 },
    },
  },
};

export type FamilyName = keyof typeof FAMILIES;
