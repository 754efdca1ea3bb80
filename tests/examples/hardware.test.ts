import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { TestBench } from '../../emulator/simulator/index.ts';
import { hashChains } from '../../examples/hardware/hash-chains.ts';
import { CYCLES_PER_BLOCK, sha256 } from '../../examples/hardware/sha256.ts';
import { elaborate } from '../../hdl/language/index.ts';

const toBits = (bytes: Buffer): bigint => BigInt(`0x${bytes.toString('hex')}`);
const bench = new TestBench(elaborate(sha256));

function digestOf(message: Buffer): string {
  const padded = Buffer.alloc(64 * Math.ceil((message.length + 9) / 64));
  padded[message.copy(padded)] = 0x80;
  padded.writeBigUInt64BE(BigInt(8 * message.length), padded.length - 8);
  for (let at = 0; at < padded.length; at += 64) {
    bench.poke('block', toBits(padded.subarray(at, at + 64)));
    bench.poke('first', at === 0);
    bench.poke('start', 1);
    bench.step();
    bench.poke('start', 0);
    bench.run(CYCLES_PER_BLOCK, 'ready');
  }
  return bench.peekBits('digest').toString(16).padStart(64, '0');
}

// The three examples of FIPS 180-2, appendix B.
test.each([
  ['one block', 'abc', 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad'],
  [
    'two blocks',
    'abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq',
    '248d6a61d20638b8e5c026930c3e6039a33ce45964ff2167f6ecedd419db06c1',
  ],
  ['a million bytes', 'a'.repeat(1e6), 'cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0'],
])('SHA-256 of %s', (_, message, digest) => {
  expect(digestOf(Buffer.from(message))).toBe(digest);
});

test.each([1, 10])('%i hash chains agree with Node, and take the stated cycles', (lanes) => {
  const links = 20;
  let checksum = 0n;
  for (let lane = 0; lane < lanes; lane++) {
    let bytes: Buffer = Buffer.from(lane.toString(16).padStart(64, '0'), 'hex');
    for (let i = 0; i < links; i++) bytes = createHash('sha256').update(bytes).digest();
    checksum ^= toBits(bytes);
  }
  const chains = new TestBench(elaborate(hashChains(lanes)));
  chains.step(links * CYCLES_PER_BLOCK);
  expect(chains.peek('links')).toBe(links - 1);
  chains.step();
  expect([chains.peek('links'), chains.peekBits('checksum')]).toEqual([links, checksum]);
});
