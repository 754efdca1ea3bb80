/** The manual's links, pictures and paths lead somewhere, and the README leads to every page. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const README = new URL('../../README.md', import.meta.url);
const inFolder = (folder: string) => readdirSync(new URL(folder, README)).map((name) => folder + name);
const MANUAL = inFolder('docs/').filter((name) => name.endsWith('.md'));
const PAGES = ['README.md', 'examples/programs/README.md', ...MANUAL];

const proseOf = (page: URL) => readFileSync(page, 'utf8').replace(/^```[^]*?^```$/gm, '');

function linksOf(name: string): URL[] {
  const page = new URL(name, README);
  const links = proseOf(page)
    .replace(/`[^`]*`/g, '')
    .matchAll(/\]\((.*?)\)/g);
  return [...links].map(([, target]) => new URL(target, page)).filter(({ protocol }) => protocol === 'file:');
}

/** As GitHub makes them from the headings. */
function anchorsOf(page: URL): string[] {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) => {
    const words = heading.toLowerCase().replace(/[^\w -]/g, '');
    return `#${words.replaceAll(' ', '-')}`;
  });
}

test.each(PAGES)('each link of %s has its file and its heading', (name) => {
  const broken = linksOf(name).filter(
    (link) => !existsSync(link) || (link.hash && !anchorsOf(link).includes(link.hash)),
  );
  expect(broken.map(String)).toEqual([]);
});

test.each(PAGES)('each file of the source that %s names exists', (name) => {
  const text = readFileSync(new URL(name, README), 'utf8');
  const paths =
    text.match(/(?<![\w/.-])(hdl|microcode|waveforms|emulator|host|tests|examples)\/[\w/-]+(\.\w+)+/g) ?? [];
  expect(paths.filter((path) => !existsSync(new URL(path, README)))).toEqual([]);
});

test('the README lists every page, and some page shows every picture', () => {
  const unlinked = (names: string[], links: URL[]) =>
    names.filter((name) => !links.some(({ pathname }) => pathname === new URL(name, README).pathname));
  expect(unlinked(MANUAL, linksOf('README.md'))).toEqual([]);
  expect(unlinked(inFolder('docs/images/'), PAGES.flatMap(linksOf))).toEqual([]);
});
