import { currentInstance, type MemoryDraft } from './elaboration/context.ts';
import { declareSignals } from './elaboration/driver.ts';
import { underCurrentConditions } from './elaboration/last-assignment.ts';
import { requireAtMost } from './elaboration/limits.ts';
import {
  cellNet,
  concatNet,
  constantNet,
  describe,
  logicNet,
  muxNet,
  type Net,
  requireVisible,
  sliceNet,
} from './elaboration/net.ts';
import { DesignError } from './elaboration/site.ts';
import { type Condition, conditionNet } from './expressions.ts';
import { uint, UInt, unsigned } from './values/integer.ts';
import { isValue, type Like, NETS, type Shape, type Value } from './values/shape.ts';
import { requirePositive, widthFor } from './values/width.ts';

export interface SyncReadOptions {
  /** The port keeps its output in a cycle where this, or an enclosing condition, is low. */
  readonly enable?: Condition;
  /** Whether the port sees a write to its address in the same cycle. By default it gives the old value. */
  readonly transparent?: boolean;
}

/** An array with any number of read ports. An address beyond the depth reads as zero. */
export class Rom<V extends Value> {
  readonly depth: number;
  /** The narrowest address that reaches every element. A port's address may have any width up to 32. */
  readonly addressWidth: number;
  protected readonly shape: Shape<V>;
  protected readonly draft: MemoryDraft;
  readonly #index: number;

  constructor(name: string, shape: Shape<V>, depth: number, contents: ArrayLike<Like<V> | bigint>) {
    const instance = currentInstance();
    requirePositive(`the depth of \`${instance.path}.${name}\``, depth);
    requirePositive(`the width of \`${instance.path}.${name}\``, shape.width);
    requireAtMost('elements in a memory', depth);
    requireAtMost('initial elements in a memory', contents.length);
    instance.design.count('signals and memories');
    if (contents.length > depth) {
      throw new DesignError(`\`${instance.path}.${name}\` has ${depth} elements, but ${contents.length} are given`);
    }
    const encode = (element: Like<V> | bigint): bigint =>
      typeof element === 'bigint' && element >= 0n ? uint(shape.width).encode(element) : shape.encode(element as V);
    this.depth = depth;
    this.addressWidth = widthFor(depth);
    this.shape = shape;
    this.draft = {
      name: instance.claim(name),
      instance,
      width: shape.width,
      depth,
      contents: Array.from(contents, encode),
      writes: [],
    };
    this.#index = instance.design.memories.push(this.draft) - 1;
  }

  /** The element at `address` now, before this cycle's writes. */
  read(address: UInt | number): V {
    return this.shape.wrap(this.shape.split(this.#readNet(this.addressNet(address))));
  }

  /** A registered port, as a RAM block has: the signal `name` holds the element one cycle after its address. */
  readSync(name: string, address: UInt | number, options: SyncReadOptions = {}): V {
    const { instance } = this.draft;
    const { leaves } = this.shape;
    const at = this.addressNet(address);
    const enable = underCurrentConditions(conditionNet(options.enable ?? true));
    const outputs: Net[] = [];
    // A transparent port needs all the write ports, and some may not be declared yet.
    instance.epilogue.push(() => {
      const stored = this.#readNet(at);
      const data = options.transparent ? this.#afterWrites(stored, at) : stored;
      for (const [i, leaf] of this.shape.split(data).entries())
        outputs[i].driver!.next = muxNet(enable, leaf, outputs[i]);
    });
    const fallbacks = leaves.map((leaf) => constantNet(leaf.width, 0n));
    outputs.push(...declareSignals(instance, { kind: 'register', name, leaves, fallbacks, sealed: true }));
    return this.shape.wrap(outputs);
  }

  protected get path(): string {
    return `\`${this.draft.instance.path}.${this.draft.name}\``;
  }

  protected addressNet(address: UInt | number): Net {
    if (currentInstance() !== this.draft.instance) {
      throw new DesignError(`${this.path} can be used only in the component that declares it`);
    }
    if (!isValue(address)) return uint(this.addressWidth).netsOf(address, () => `an address of ${this.path}`)[0];
    const [net] = address[NETS];
    if (!(address instanceof UInt) || net.width > 32) {
      throw new DesignError(`an address of ${this.path} is unsigned and at most 32 bits wide; ${describe(net)} is not`);
    }
    requireVisible(net);
    return net;
  }

  #readNet(address: Net): Net {
    return cellNet({ op: 'read', memory: this.#index }, this.shape.width, [address]);
  }

  /** The element `stored`, as it will be after this cycle's writes. */
  #afterWrites(stored: Net, at: Net): Net {
    const element = this.draft.writes.reduce((old, port) => this.#forward(old, at, port), stored);
    if (2 ** at.width <= this.depth) return element;
    // Redundant, but with the zero outermost Yosys sees a port with a reset, and still infers a RAM block.
    return muxNet(unsigned(at).lt(this.depth)[NETS][0], element, constantNet(element.width, 0n));
  }

  /** The element `old`, as it will be once `port` has written. */
  #forward(old: Net, at: Net, port: MemoryDraft['writes'][number]): Net {
    const width = Math.max(at.width, port.address.width);
    const [read, written] = [at, port.address].map((net) => unsigned(net).zext(width));
    const hit = unsigned(port.enable).and(read.eq(written));
    const [lands] = (2 ** width > this.depth ? hit.and(read.lt(this.depth)) : hit)[NETS];
    const { mask, data } = port;
    if (!mask) return muxNet(lands, data, old);
    const laneWidth = data.width / mask.width;
    const lanes = Array.from({ length: mask.width }, (_, lane) => {
      const [fresh, stale] = [data, old].map((net) => sliceNet(net, lane * laneWidth, laneWidth));
      return muxNet(logicNet('and', 1, [lands, sliceNet(mask, lane, 1)]), fresh, stale);
    });
    return concatNet(lanes.reverse());
  }
}

/** An array with any number of read and write ports. */
export class Ram<V extends Value> extends Rom<V> {
  /**
   * Writes at the clock edge, under the enclosing conditions. Of two writes to one address the later in the source
   * wins, and a write beyond the depth does nothing. `mask` divides the element into equal lanes, one for each of its
   * bits; bit 0 enables the least significant lane.
   */
  write(address: UInt | number, value: Like<V>, mask?: UInt): void {
    const data = concatNet(this.shape.netsOf(value, () => `an element of ${this.path}`));
    const lanes = mask?.[NETS][0];
    if (lanes && data.width % lanes.width !== 0) {
      throw new DesignError(`the ${data.width} bits of ${this.path} do not divide into ${lanes.width} equal lanes`);
    }
    for (const net of [data, lanes ?? data]) requireVisible(net);
    const enable = underCurrentConditions(constantNet(1, 1n));
    this.draft.writes.push({ enable, address: this.addressNet(address), data, mask: lanes });
  }
}

/** A memory of `depth` elements that starts with `contents` and then zeros. A bigint gives an element's packed bits. */
export function memory<V extends Value>(
  name: string,
  shape: Shape<V>,
  depth: number,
  contents: ArrayLike<NoInfer<Like<V>> | bigint> = [],
): Ram<V> {
  return new Ram(name, shape, depth, contents);
}

/** A read-only memory. A bigint gives an element's packed bits. */
export function rom<V extends Value>(
  name: string,
  shape: Shape<V>,
  contents: ArrayLike<NoInfer<Like<V>> | bigint>,
): Rom<V> {
  return new Rom(name, shape, contents.length, contents);
}
