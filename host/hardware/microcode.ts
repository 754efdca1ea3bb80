import type { Microcode } from '../../microcode/index.ts';

/** The standard routines, with those that the module `file` replaces. */
export async function microcodeFrom(file: string | null): Promise<Microcode> {
  const { loadMicrocode, standardMicrocode } = await import('../../microcode/index.ts');
  return file === null ? standardMicrocode() : loadMicrocode(file);
}

/** Each step of each routine, with its cost in cycles. */
export async function microcodeListing(file?: string): Promise<string> {
  const { listMicrocode } = await import('../../microcode/index.ts');
  return listMicrocode(await microcodeFrom(file ?? null));
}
