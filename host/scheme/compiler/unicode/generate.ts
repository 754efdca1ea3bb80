/** Writes the tables beside this file, for the Unicode version of the Node that runs it. */
import { writeFileSync } from 'node:fs';
import { TABLES } from './tables.ts';

for (const [name, words] of Object.entries(TABLES)) {
  const bytes = words().flatMap((word) => [24, 16, 8, 0].map((shift) => (word >> shift) & 0xff));
  const literal = `#u8(${bytes.join(' ')})`.replace(/(.{1,119})(?: |$)/g, '$1\n');
  const title = `;;; From Unicode ${process.versions.unicode}, by \`npx tsx host/scheme/compiler/unicode/generate.ts\`. Do not edit.`;
  writeFileSync(new URL(`../../target/unicode/${name}.scm`, import.meta.url), `${title}\n${literal}`);
}
