import type { CellId, Memory, WritePort } from '../../netlist/netlist.ts';
import { addressing } from '../addresses.ts';
import { indent } from '../lines.ts';
import { concatenate, type Expressions, literal } from './expressions.ts';
import { when } from './statements.ts';

/** One memory of a module. Print its reads first: the declaration of a `mem` lists them. */
export abstract class Storage {
  protected readonly logic: Expressions;
  protected readonly memory: Memory;
  protected readonly name: string;
  /** An element is cut into this many lanes, enough for every port's mask. */
  protected readonly lanes: number;
  protected readonly laneWidth: number;

  constructor(logic: Expressions, memory: Memory & { readonly identifier: string }) {
    const { cells } = logic.module;
    const counts = memory.writes.map(({ mask }) => (mask === undefined ? 1 : cells[mask].width));
    let lanes = 1;
    while (counts.some((count) => lanes % count !== 0)) lanes++;
    this.logic = logic;
    this.memory = memory;
    this.name = memory.identifier;
    this.lanes = lanes;
    this.laneWidth = memory.width / lanes;
  }

  abstract declaration(): string[];

  /** The connections of its ports. */
  abstract connections(): string[];

  /** A reference to a lane of the element at `address`, if that is within the depth. */
  protected abstract element(address: CellId, lane: number): string;

  read(address: CellId): string {
    const whole = concatenate(this.eachLane((lane) => [this.element(address, lane)]).reverse());
    const guard = this.#guard(address);
    return guard ? `mux(${guard}, ${whole}, ${literal(this.memory.width, 0n)})` : whole;
  }

  protected eachLane(print: (lane: number) => string[]): string[] {
    return Array.from({ length: this.lanes }, (_, lane) => print(lane)).flat();
  }

  protected index(address: CellId): string {
    const cell = this.logic.module.cells[address];
    const { indexWidth } = addressing(cell, this.memory.depth);
    if (cell.width < indexWidth) return `pad(${this.logic.value(address)}, ${indexWidth})`;
    return this.logic.bits(address, 0, indexWidth);
  }

  /** Whether a port writes in this cycle. */
  protected enable({ enable, address }: WritePort): string {
    const guard = this.#guard(address);
    return guard ? `and(${this.logic.value(enable)}, ${guard})` : this.logic.value(enable);
  }

  /** Whether a port's mask lets a lane through, if it has a mask. */
  protected laneEnable({ mask }: WritePort, lane: number): string | undefined {
    if (mask === undefined) return undefined;
    return this.logic.bits(mask, Math.floor((lane * this.logic.module.cells[mask].width) / this.lanes), 1);
  }

  protected laneData({ data }: WritePort, lane: number): string {
    return this.logic.bits(data, lane * this.laneWidth, this.laneWidth);
  }

  #guard(address: CellId): string | undefined {
    const cell = this.logic.module.cells[address];
    const { depth } = this.memory;
    if (!addressing(cell, depth).needsGuard) return undefined;
    return `lt(${this.logic.value(address)}, ${literal(cell.width, BigInt(depth))})`;
  }
}

/** A vector of registers that reset to the memory's contents, or for a ROM a vector of constants. */
export class Vector extends Storage {
  declaration(): string[] {
    const { name, memory, laneWidth } = this;
    const type = `UInt<${laneWidth}>${this.#subscript(this.lanes)}[${memory.depth}]`;
    const initial = memory.writes.length > 0 ? this.logic.module.namespace.claim(`_${name}_initial`) : name;
    const contents = Array.from({ length: memory.depth }, (_, i) =>
      this.eachLane((lane) => {
        const bits = BigInt.asUintN(laneWidth, (memory.contents[i] ?? 0n) >> BigInt(lane * laneWidth));
        return [`connect ${initial}[${i}]${this.#subscript(lane)}, ${literal(laneWidth, bits)}`];
      }),
    );
    const registers = initial === name ? [] : [`regreset ${name} : ${type}, clock, reset, ${initial}`];
    return [`wire ${initial} : ${type}`, ...contents.flat(), ...registers];
  }

  connections(): string[] {
    return this.memory.writes.flatMap((port) => {
      const lanes = this.eachLane((lane) => {
        const write = [`connect ${this.element(port.address, lane)}, ${this.laneData(port, lane)}`];
        const enable = this.laneEnable(port, lane);
        return enable ? when(enable, write) : write;
      });
      return when(this.enable(port), lanes);
    });
  }

  protected element(address: CellId, lane: number): string {
    const cell = this.logic.module.cells[address];
    return `${this.name}[${cell.op === 'const' ? cell.value : this.index(address)}]${this.#subscript(lane)}`;
  }

  /** An element is itself a vector, unless it has just one lane. */
  #subscript(lane: number): string {
    return this.lanes > 1 ? `[${lane}]` : '';
  }
}

/**
 * A `mem` for each lane, with combinational reads. A synchronous port is one of them and a register. FIRRTL's own masks
 * go unused, because firtool 1.155 drops those of every port if one port's turns out to be all ones or all zeros.
 */
export class Mem extends Storage {
  readonly #banks = this.eachLane((lane) => [lane === 0 ? this.name : this.logic.module.namespace.claim(this.name)]);
  /** The number of the port that reads each address. */
  readonly #readers = new Map<CellId, number>();

  declaration(): string[] {
    const fields = [
      `data-type => UInt<${this.laneWidth}>`,
      `depth => ${this.memory.depth}`,
      'read-latency => 0',
      'write-latency => 1',
      'read-under-write => old',
      ...[...this.#readers.values()].map((i) => `reader => r${i}`),
      ...this.memory.writes.map((_, i) => `writer => w${i}`),
    ];
    return this.#banks.flatMap((bank) => [`mem ${bank} :`, ...indent(fields)]);
  }

  connections(): string[] {
    const { writes } = this.memory;
    const control = (port: string, address: CellId, enable: string): string[] => [
      `connect ${port}.clk, clock`,
      `connect ${port}.en, ${enable}`,
      `connect ${port}.addr, ${this.index(address)}`,
    ];
    return this.#banks.flatMap((bank, lane) => [
      ...[...this.#readers].flatMap(([address, i]) => control(`${bank}.r${i}`, address, literal(1, 1n))),
      ...writes.flatMap((port, i) => [
        ...control(`${bank}.w${i}`, port.address, this.#writes(port, writes.slice(i + 1), lane)),
        `connect ${bank}.w${i}.data, ${this.laneData(port, lane)}`,
        `connect ${bank}.w${i}.mask, ${literal(1, 1n)}`,
      ]),
    ]);
  }

  protected element(address: CellId, lane: number): string {
    if (!this.#readers.has(address)) this.#readers.set(address, this.#readers.size);
    return `${this.#banks[lane]}.r${this.#readers.get(address)}.data`;
  }

  /** Whether a port writes a lane. Two writes to one place leave a `mem` undefined, so it gives way to later ports. */
  #writes(port: WritePort, later: readonly WritePort[], lane: number): string {
    const all = (terms: readonly (string | undefined)[]): string =>
      terms.filter((term) => term !== undefined).reduce((a, b) => `and(${a}, ${b})`);
    const yields = later.map((other) => {
      const same = `eq(${this.logic.value(port.address)}, ${this.logic.value(other.address)})`;
      return `not(${all([this.logic.value(other.enable), same, this.laneEnable(other, lane)])})`;
    });
    return all(['not(reset)', this.enable(port), this.laneEnable(port, lane), ...yields]);
  }
}
