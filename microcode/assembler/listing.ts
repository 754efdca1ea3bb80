import type { Line, Microcode } from './assemble.ts';

/**
 * The fewest cycles from each address until its routine returns or finishes, subroutines included, when nothing misses
 * in the data cache.
 */
function fewestCycles(lines: readonly Line[]): number[] {
  const cycles = lines.map(() => Infinity);
  const from = (address: unknown): number => cycles[Number(address)];
  for (let changed = true; changed;) {
    changed = false;
    for (const [address, { fields }] of lines.entries()) {
      const { flow, next, target } = fields;
      const onward = flow === 'goto' ? from(next) : flow === 'call' ? from(next) + from(address + 1) : 0;
      const fewest = 1 + Math.min(onward, target === undefined ? Infinity : from(target));
      changed ||= fewest < cycles[address];
      cycles[address] = fewest;
    }
  }
  return cycles;
}

/** What a waveform shows for each address: the latest label, and the distance from it. */
export function microLabels({ lines }: Microcode): string[] {
  let [label, start] = ['', 0];
  return lines.map(({ labels }, address) => {
    if (labels.length > 0) [label, start] = [labels[0], address];
    return address === start ? label : `${label}+${address - start}`;
  });
}

export function listMicrocode({ lines }: Microcode): string {
  const fewest = fewestCycles(lines);
  const rows = lines.flatMap(({ labels, step, fields, number }, address) => {
    const cost = fields.stack && fields.heap ? '1/2' : '1';
    const left = Number.isFinite(fewest[address]) ? String(fewest[address]) : 'none';
    const text = step.map((transfer) => transfer.text).join('; ');
    return [
      ...(number === 1 ? [''] : []),
      ...labels.map((label) => `${label}:`),
      `${String(address).padStart(7)}  ${cost.padEnd(6)}  ${left.padStart(4)}  ${text}`,
    ];
  });
  const key = [
    'cycles: what the step takes; 1/2 means two where the stack goes through the data cache',
    'left:   the fewest steps from here until the routine returns or finishes',
    '',
    'address  cycles  left  transfers',
  ];
  return [...key, ...rows, ''].join('\n');
}
