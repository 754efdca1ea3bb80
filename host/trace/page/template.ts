/** The page without its film. The build makes it once; a checkout that runs from source makes it for each run. */
import { existsSync, readFileSync } from 'node:fs';
import { CODE_FOLDER } from '../../installation.ts';

const FOLDER = `${CODE_FOLDER}host/trace/page/`;

export const BUILT_TEMPLATE = `${FOLDER}template.html`;

export async function pageTemplate(): Promise<string> {
  return existsSync(BUILT_TEMPLATE) ? readFileSync(BUILT_TEMPLATE, 'utf8') : bundleTemplate(`${FOLDER}browser`);
}

/** Puts the style and the code of the folder `browser` into its HTML. */
export async function bundleTemplate(browser: string): Promise<string> {
  const { build } = await import('esbuild');
  const { outputFiles } = await build({
    entryPoints: [`${browser}/main.ts`, `${browser}/style.css`],
    absWorkingDir: browser,
    outdir: browser,
    bundle: true,
    format: 'esm',
    write: false,
  });
  const [script, style] = outputFiles.map(({ text }) => text);
  return readFileSync(`${browser}/page.html`, 'utf8')
    .replace('<style>', (tag) => tag + style)
    .replace('<script type="module">', (tag) => tag + script);
}
