/** The programs that the package ships, and the user's. */
import { readdirSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { PACKAGE_FOLDER } from '../installation.ts';
import type { Settings } from '../options/table.ts';
import { Sources, type Source } from '../source/sources.ts';

export interface Program {
  readonly name: string;
  readonly file: string;
  readonly text: string;
  /** Its standard input. */
  readonly input?: string;
  /** Its own in every configuration, such as a heap that suits it. */
  readonly settings?: Settings;
}

/** A control-heavy program lives on continuations or on deep recursion. */
export const KINDS = ['ordinary', 'control-heavy'] as const;

export type Kind = (typeof KINDS)[number];

const EXAMPLES = join(PACKAGE_FOLDER, 'examples');

export function programFrom(source: Source): Program {
  const { file } = source;
  return { name: basename(file, extname(file)), file, text: new Sources().load(source) };
}

export function example(path: string): Program {
  return programFrom({ file: join(EXAMPLES, `${path}.scm`) });
}

function examplesIn(folder: string): Program[] {
  const files = readdirSync(join(EXAMPLES, folder)).filter((file) => file.endsWith('.scm'));
  return files.sort().map((file) => programFrom({ file: join(EXAMPLES, folder, file) }));
}

/** The microbenchmarks. Each stresses one thing. */
export function benchmarks(): Program[] {
  return examplesIn('benchmarks');
}

export function shipped(kind: Kind): Program[] {
  return examplesIn(kind === 'ordinary' ? 'programs/ordinary' : 'programs/control');
}
