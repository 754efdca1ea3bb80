/** Appends an unsigned 32-bit integer in LEB128, the variable-length form of WebAssembly's integers. */
export function pushUnsigned(bytes: number[], value: number): void {
  for (; value >= 0x80; value >>>= 7) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value);
}

/** Appends a signed integer in LEB128. */
export function pushSigned(bytes: number[], value: bigint): void {
  for (; value < -0x40n || value >= 0x40n; value >>= 7n) bytes.push(Number(value & 0x7fn) | 0x80);
  bytes.push(Number(value & 0x7fn));
}

/** The same for a signed 32-bit integer, without the cost of a BigInt. */
export function pushSigned32(bytes: number[], value: number): void {
  for (; value < -0x40 || value >= 0x40; value >>= 7) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value & 0x7f);
}
