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
  /** Handles traps in microcode. Without it or the copier, every trap is an interrupt. */
  readonly sequencer: boolean;
  /** `claim`, which traps an allocation that passes r30. It cannot go with the sequencer. */
  readonly heapLimit?: boolean;
  /** Does the copying of the commonest traps before any interrupt, in place of the sequencer. */
  readonly copier?: boolean;
}

/** What an instruction may need: a unit, `interrupts` to return from, or `routines` that move frames. */
export type Feature = keyof Units | 'interrupts' | 'routines';

export function hasCoprocessor(units: Units): boolean {
  return Object.values(units).includes(true);
}

export function hasUnit(units: Units, feature: Feature): boolean {
  if (feature === 'interrupts') return hasCoprocessor(units) && !units.sequencer;
  if (feature === 'routines') return units.sequencer || units.copier === true;
  return units[feature] === true;
}
