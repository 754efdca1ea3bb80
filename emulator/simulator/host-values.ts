import { UserError } from '../../hdl/errors/user-error.ts';
import type { Signal } from '../../hdl/language/netlist/netlist.ts';

/** A signal's value on the host: an integer, the name of an enumeration's member, or an object or array of those. */
export type HostValue =
  number | bigint | boolean | string | readonly HostValue[] | { readonly [field: string]: HostValue };

/** How the bits of a scalar are read. */
export interface Format extends Pick<Signal, 'signed' | 'enumeration'> {
  readonly width: number;
}

/** The bits of `value`, which must fit. `path` names the destination in an error. */
export function encodeScalar(path: string, { width, signed, enumeration }: Format, value: HostValue): bigint {
  if (typeof value === 'string' && enumeration) {
    if (Object.hasOwn(enumeration.codes, value)) return BigInt(enumeration.codes[value]);
    throw new UserError(`\`${path}\` is one of ${Object.keys(enumeration.codes).join(', ')}, not \`${value}\``);
  }
  if (typeof value === 'bigint' || typeof value === 'boolean' || Number.isSafeInteger(value)) {
    const integer = BigInt(value as bigint | boolean | number);
    if ((signed ? BigInt.asIntN : BigInt.asUintN)(width, integer) === integer) return BigInt.asUintN(width, integer);
  }
  throw new UserError(`\`${path}\` is ${signed ? 'sint' : 'uint'}(${width}), which cannot hold ${value}`);
}

/** A member's name where there is one; otherwise a number, or a bigint beyond 53 bits. */
export function decodeScalar({ width, signed, enumeration }: Format, bits: bigint): HostValue {
  const member = Object.entries(enumeration?.codes ?? {}).find(([, code]) => BigInt(code) === bits);
  const integer = signed ? BigInt.asIntN(width, bits) : bits;
  return member?.[0] ?? (width > 53 ? integer : Number(integer));
}
