/** Which parts of the coprocessor a machine has. With none it is a plain PowerPC. */
export interface Units {
  /** Traps an instruction that would lower r1 past the limit. */
  readonly stackLimit: boolean;
  /** Checked stores, guards and pops. */
  readonly tro: boolean;
  /** The marks on evicted objects, `cmpid` and `mark`. */
  readonly forwarding: boolean;
  /** Traps a return through the bottom of the cache. */
  readonly underflow: boolean;
  /** Handles traps in microcode, and adds `capture` and `throw`. Without it a trap is an interrupt. */
  readonly sequencer: boolean;
}

export function hasCoprocessor(units: Units): boolean {
  return Object.values(units).includes(true);
}

export function hasUnit(units: Units, unit: keyof Units | 'interrupts'): boolean {
  return unit === 'interrupts' ? hasCoprocessor(units) && !units.sequencer : units[unit];
}
