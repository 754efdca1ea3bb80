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
  /** An element is a vector of this many lanes, enough for every port's mask, unless it is one. */
  protected readonly lanes: number;
  protected readonly laneWidth: number;
  protected readonly elementType: string;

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
    this.elementType = `UInt<${this.laneWidth}>${lanes > 1 ? `[${lanes}]` : ''}`;
  }

  abstract declaration(): string[];

  /** The connections of its ports. */
  abstract connections(): string[];

  /** A reference to the element at `address`, if that is within the depth. */
  protected abstract element(address: CellId): string;

  read(address: CellId): string {
    const element = this.element(address);
    const whole = concatenate(this.eachLane((_, suffix) => [element + suffix]).reverse());
    const guard = this.#guard(address);
    return guard ? `mux(${guard}, ${whole}, ${literal(this.memory.width, 0n)})` : whole;
  }

  protected eachLane(print: (lane: number, suffix: string) => string[]): string[] {
    return Array.from({ length: this.lanes }, (_, lane) => print(lane, this.lanes > 1 ? `[${lane}]` : '')).flat();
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
    const type = `${this.elementType}[${memory.depth}]`;
    const initial = memory.writes.length > 0 ? this.logic.module.namespace.claim(`_${name}_initial`) : name;
    const contents = Array.from({ length: memory.depth }, (_, i) =>
      this.eachLane((lane, suffix) => {
        const bits = BigInt.asUintN(laneWidth, (memory.contents[i] ?? 0n) >> BigInt(lane * laneWidth));
        return [`connect ${initial}[${i}]${suffix}, ${literal(laneWidth, bits)}`];
      }),
    );
    const registers = initial === name ? [] : [`regreset ${name} : ${type}, clock, reset, ${initial}`];
    return [`wire ${initial} : ${type}`, ...contents.flat(), ...registers];
  }

  connections(): string[] {
    return this.memory.writes.flatMap((port) => {
      const lanes = this.eachLane((lane, suffix) => {
        const write = [`connect ${this.element(port.address)}${suffix}, ${this.laneData(port, lane)}`];
        const enable = this.laneEnable(port, lane);
        return enable ? when(enable, write) : write;
      });
      return when(this.enable(port), lanes);
    });
  }

  protected element(address: CellId): string {
    const cell = this.logic.module.cells[address];
    return `${this.name}[${cell.op === 'const' ? cell.value : this.index(address)}]`;
  }
}

/** A `mem` with combinational reads. A synchronous port is one of them and a register. */
export class Mem extends Storage {
  readonly #readers: CellId[] = [];

  declaration(): string[] {
    const fields = [
      `data-type => ${this.elementType}`,
      `depth => ${this.memory.depth}`,
      'read-latency => 0',
      'write-latency => 1',
      'read-under-write => old',
      ...this.#readers.map((_, i) => `reader => r${i}`),
      ...this.memory.writes.map((_, i) => `writer => w${i}`),
    ];
    return [`mem ${this.name} :`, ...indent(fields)];
  }

  connections(): string[] {
    const { writes } = this.memory;
    const control = (port: string, address: CellId, enable: string): string[] => [
      `connect ${this.name}.${port}.clk, clock`,
      `connect ${this.name}.${port}.en, ${enable}`,
      `connect ${this.name}.${port}.addr, ${this.index(address)}`,
    ];
    return [
      ...this.#readers.flatMap((address, i) => control(`r${i}`, address, literal(1, 1n))),
      ...writes.flatMap((port, i) => [
        ...control(`w${i}`, port.address, `and(not(reset), ${this.enable(port)})`),
        ...this.eachLane((lane, suffix) => [
          `connect ${this.name}.w${i}.data${suffix}, ${this.laneData(port, lane)}`,
          `connect ${this.name}.w${i}.mask${suffix}, ${this.#mask(port, writes.slice(i + 1), lane)}`,
        ]),
      ]),
    ];
  }

  protected element(address: CellId): string {
    if (!this.#readers.includes(address)) this.#readers.push(address);
    return `${this.name}.r${this.#readers.indexOf(address)}.data`;
  }

  /** Two writes to one place leave a `mem` undefined, so a port gives way to those that follow it. */
  #mask(port: WritePort, later: readonly WritePort[], lane: number): string {
    const all = (terms: readonly (string | undefined)[]): string =>
      terms.filter((term) => term !== undefined).reduce((a, b) => `and(${a}, ${b})`);
    const yields = later.map((other) => {
      const same = `eq(${this.logic.value(port.address)}, ${this.logic.value(other.address)})`;
      return `not(${all([this.logic.value(other.enable), same, this.laneEnable(other, lane)])})`;
    });
    return all([this.laneEnable(port, lane) ?? literal(1, 1n), ...yields]);
  }
}
