/** Lets gdb fetch the executable, by the protocol's Host I/O packets. No other file can be reached, and none on disk. */
import { PACKET_SIZE } from './connection.ts';

const DESCRIPTOR = 1;
const NO_SUCH_FILE = 'F-1,2';
const BAD_DESCRIPTOR = 'F-1,9';

/** The protocol's `struct stat`, and the mode of a regular file that anyone may read. */
const STATUS = { bytes: 64, mode: 8, size: 28, readable: 0o100444 } as const;

/** Gives the answer to `vFile:operation:operands`, which is empty for an operation that we lack. */
export function serveFile(path: string, contents: Uint8Array, operation: string, operands: string[]): string {
  const [descriptor, count, offset] = operands.map((operand) => parseInt(operand, 16));
  const attach = (bytes: Uint8Array): string =>
    descriptor === DESCRIPTOR
      ? `F${bytes.length.toString(16)};${Buffer.from(bytes).toString('latin1')}`
      : BAD_DESCRIPTOR;
  switch (operation) {
    case 'setfs':
    case 'close':
      return 'F0';
    case 'open':
      return Buffer.from(operands[0], 'hex').toString() === path ? `F${DESCRIPTOR}` : NO_SUCH_FILE;
    case 'pread':
      // An escaped byte takes two characters.
      return attach(contents.subarray(offset, offset + Math.min(count, PACKET_SIZE / 2 - 16)));
    case 'fstat': {
      const status = Buffer.alloc(STATUS.bytes);
      status.writeUInt32BE(STATUS.readable, STATUS.mode);
      status.writeBigUInt64BE(BigInt(contents.length), STATUS.size);
      return attach(status);
    }
    default:
      return '';
  }
}
