import type { Logic, Operation } from '../netlist/netlist.ts';
import { evaluate } from '../netlist/semantics.ts';
import { currentInstance, type Instance } from './context.ts';
import type { Driver } from './driver.ts';
import { requireAtMost } from './limits.ts';
import { DesignError } from './site.ts';

/** A cell in the making. A wire's argument is filled in once all its assignments are known. */
export interface Net {
  readonly operation: Operation;
  readonly width: number;
  readonly args: Net[];
  /** Absent for a constant, which belongs to no instance and may be shared between designs. */
  readonly instance?: Instance;
  /** Present for a signal. */
  readonly driver?: Driver;
}

type PlainOp = Exclude<Logic['op'], 'const' | 'slice' | 'switch'>;

export function constantNet(width: number, value: bigint): Net {
  return { operation: { op: 'const', value }, width, args: [] };
}

export function constantOf(net: Net): bigint | undefined {
  return net.operation.op === 'const' ? net.operation.value : undefined;
}

/** A cell of the current instance. */
export function cellNet(operation: Operation, width: number, args: Net[]): Net {
  for (const arg of args) requireVisible(arg);
  const instance = currentInstance();
  // A switch or a concatenation counts as the operators that it stands for.
  instance.design.count('operators', Math.max(args.length - 2, 1));
  return { operation, width, args, instance };
}

/** Logic on constants is a constant, so that it can serve as a reset value or in a ROM. */
export function logicNet(logic: Logic | PlainOp, width: number, args: Net[]): Net {
  requireAtMost('bits in a value', width);
  const operation = typeof logic === 'string' ? ({ op: logic } as Logic) : logic;
  const values = args.map(constantOf);
  if (!values.every((value) => value !== undefined)) return cellNet(operation, width, args);
  const widths = args.map((arg) => arg.width);
  return constantNet(width, evaluate(operation, width, values, widths));
}

export function sliceNet(net: Net, offset: number, width: number): Net {
  return width === net.width ? net : logicNet({ op: 'slice', offset }, width, [net]);
}

export function concatNet(parts: readonly Net[]): Net {
  const width = parts.reduce((sum, part) => sum + part.width, 0);
  return parts.length === 1 ? parts[0] : logicNet('concat', width, [...parts]);
}

export function muxNet(condition: Net, ifTrue: Net, ifFalse: Net): Net {
  requireVisible(condition);
  if (ifTrue === ifFalse) return ifTrue;
  if (ifTrue.width === 1 && constantOf(ifFalse) === 0n) {
    return constantOf(ifTrue) === 1n ? condition : logicNet('and', 1, [condition, ifTrue]);
  }
  return logicNet('mux', ifTrue.width, [condition, ifTrue, ifFalse]);
}

/** Notes a use of a net. Values cross the hierarchy through ports alone, so that every instance can be a module. */
export function requireVisible(net: Net): void {
  if (!net.instance) return;
  if (net.driver) net.driver.isRead = true;
  const here = currentInstance();
  if (net.instance === here || (net.driver?.isPort && net.instance.parent === here)) return;
  throw new DesignError(
    `${describe(net)} belongs to \`${net.instance.path}\` and cannot be used in \`${here.path}\`; pass it through a port`,
  );
}

/** How an error message refers to a net: by name, or by the nearest signal that it is computed from. */
export function describe(net: Net): string {
  if (net.driver) return `\`${net.driver.path}\``;
  if (net.operation.op === 'const') return `the constant ${net.operation.value}`;
  let source = net;
  while (!source.driver) {
    const next = source.args.find((arg) => arg.instance);
    if (!next) return 'an expression';
    source = next;
  }
  return `an expression of ${describe(source)}`;
}
