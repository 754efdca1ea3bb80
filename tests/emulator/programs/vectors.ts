/** Reads DingusPPC's integer test vectors. They are under the GPL, so the file stays outside this repository. */
import { readFileSync } from 'node:fs';
import { decode } from '../../../hdl/processor/architecture/decoding.ts';

/** Start with the given r3 and r4, and with XER and CR zero; execute `word`; then compare. All are unsigned. */
export interface Vector {
  readonly line: number;
  readonly word: number;
  readonly r3: number;
  readonly r4: number;
  readonly expected: { readonly r3: number; readonly xer: number; readonly cr: number };
}

export const DEFINED_VECTORS = 5596;

/** The rows of the file named by PPC_VECTORS, less those whose result the architecture leaves undefined. */
export function readVectors(): Vector[] {
  const path = process.env.PPC_VECTORS;
  if (!path) throw new Error('set PPC_VECTORS to the path of ppcinttests.csv from github.com/dingusdev/dingusppc');
  return readFileSync(path, 'utf8')
    .split(/\r?\n/)
    .flatMap((text, i) => (text === '' || text.startsWith('#') ? [] : [parse(text, i + 1)]))
    .filter(isDefined);
}

function parse(text: string, line: number): Vector {
  const [, word, ...settings] = text.split(',');
  const values = Object.fromEntries(settings.map((setting) => setting.split('=')));
  const { rA, rB = 0, rD = rA, XER, CR } = values;
  const expected = { r3: Number(rD), xer: Number(XER), cr: Number(CR) };
  return { line, word: Number(word), r3: Number(rA), r4: Number(rB), expected };
}

function isDefined({ word, r3, r4 }: Vector): boolean {
  const mnemonic = decode(word)?.row.mnemonic;
  if (mnemonic === 'divw' && r3 === 0x8000_0000 && r4 === 0xffff_ffff) return false;
  return r4 !== 0 || (mnemonic !== 'divw' && mnemonic !== 'divwu');
}
