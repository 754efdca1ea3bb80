/** What may stand on the left of an assignment: a signal, and any slice or concatenation of signals. */
import { currentInstance } from './context.ts';
import { ConditionChain } from './decisions.ts';
import { constantNet, describe, logicNet, type Net, sliceNet } from './net.ts';
import { DesignError, Site } from './site.ts';

/** Assigns each value that is present to the target in the same position. */
export function assignNets(targets: readonly Net[], values: readonly (Net | undefined)[]): void {
  const site = new Site();

  /** Assigns the bits of `target` from `low` up. */
  function assignBits(target: Net, low: number, value: Net): void {
    const { operation, args, driver } = target;
    if (driver && !driver.declaration.sealed) driver.assign(value, low, site, targets.length);
    else if (operation.op === 'slice') assignBits(args[0], low + operation.offset, value);
    else if (operation.op === 'concat') assignParts(args, low, value);
    else if (operation.op === 'shr' && low === 0 && value.width === 1) assignChosenBit(args[0], args[1], value);
    else {
      throw new DesignError(
        `${describe(target)} cannot be assigned; only a wire, register or port can, or a field or slice of one`,
      );
    }
  }

  function assignParts(parts: readonly Net[], low: number, value: Net): void {
    let start = 0;
    for (const part of parts.toReversed()) {
      const [from, to] = [Math.max(low, start), Math.min(low + value.width, start + part.width)];
      if (from < to) assignBits(part, from - start, sliceNet(value, from - low, to - from));
      start += part.width;
    }
  }

  /** `target.bit(index)` is the low bit of a shift. Beyond the width it assigns nothing. */
  function assignChosenBit(target: Net, index: Net, value: Net): void {
    const here = currentInstance();
    for (let bit = 0; bit < Math.min(target.width, 2 ** index.width); bit++) {
      const decision = new ConditionChain();
      const arm = decision.add(logicNet('eq', 1, [index, constantNet(index.width, BigInt(bit))]), site);
      here.inArm({ parent: here.block, decision, arm }, () => assignBits(target, bit, value));
    }
  }

  for (const [i, value] of values.entries()) if (value) assignBits(targets[i], 0, value);
}
