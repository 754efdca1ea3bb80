import {
  all,
  Bit,
  cat,
  type Component,
  component,
  instance,
  mux,
  output,
  register,
  uint,
  when,
} from '../../hdl/language/index.ts';
import { sha256 } from './sha256.ts';

/** What follows a message of 256 bits in its block: a one, zeros, and the length. */
const PADDING = uint(256).of((1n << 255n) | 256n);

const ports = {
  /** How many times each lane has hashed. */
  links: output(uint(32)),
  /** The exclusive or of the lanes' latest hashes. */
  checksum: output(uint(256)),
};

/**
 * A design for measuring simulators: it needs no input, is busy in every cycle, and grows in step with `lanes`. Each
 * lane hashes its own number, as 32 big-endian bytes, then hashes the result, and so on.
 */
export function hashChains(lanes = 8): Component<typeof ports> {
  return component('HashChains', ports, (io) => {
    const links = register('count', uint(32));
    const started = register('started', Bit);
    const checksum = register('sum', uint(256));
    const cores = Array.from({ length: lanes }, (_, lane) => {
      const core = instance(`lane${lane}`, sha256, { first: 1 });
      core.start.set(core.ready);
      core.block.set(cat(mux(started, core.digest, lane), PADDING));
      return core;
    });
    started.set(1);
    when(all(started, cores[0].ready), () => {
      links.set(links.add(1));
      checksum.set(cores.map(({ digest }) => digest).reduce((sum, digest) => sum.xor(digest)));
    });
    io.links.set(links);
    io.checksum.set(checksum);
  });
}
