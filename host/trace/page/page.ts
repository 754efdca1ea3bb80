/** A window as one page, which needs no network, no server and no other file. */
import { gzipSync } from 'node:zlib';
import type { SystemParameters } from '../../../hdl/processor/parts/parameters.ts';
import { writeOutput } from '../../output/files.ts';
import { formatCount } from '../../output/text-table.ts';
import { MOST_PAGE_CYCLES, type PagePlan } from '../plan.ts';
import type { Output, Scene } from '../scene.ts';
import { Camera } from './camera.ts';
import type { Film } from './film.ts';
import { pageTemplate } from './template.ts';

/** After a trap that outlasts the window, these show the program going on. */
const CYCLES_AFTER = 10;

/** Packed like this the film is small, and no text of the user's can be taken for markup. */
function pageOf(film: Film, template: string): string {
  const packed = gzipSync(JSON.stringify(film)).toString('base64');
  return template.replace('<script id="film" type="application/gzip">', (tag) => tag + packed);
}

/** Gives what opens the page, once the trigger has fired. */
export async function preparePage(plan: PagePlan, parameters: SystemParameters): Promise<(scene: Scene) => Output> {
  const template = await pageTemplate();
  return (scene) => openPage(plan, template, new Camera(scene, parameters), scene);
}

function openPage({ file, stretches }: PagePlan, template: string, camera: Camera, scene: Scene): Output {
  const { engine, window, warn } = scene;
  const latest = window.first + MOST_PAGE_CYCLES - 1;
  /** The trap in which the trigger fired, or which it caused, has not ended. */
  let waits = true;

  return {
    full: false,
    stride() {
      const { cycle } = engine.bench;
      if (waits && cycle > window.trigger!.cycle) {
        waits = camera.unfinished !== undefined;
        if (stretches) camera.last = Math.min(Math.max(camera.last, cycle - 1 + CYCLES_AFTER), latest);
      }
      return cycle > camera.last ? 0 : 1;
    },
    close() {
      camera.close();
      const unfinished = waits && camera.unfinished;
      const last = Math.min(camera.last, engine.bench.cycle - 1);
      const cut = unfinished ? `ends with cycle ${formatCount(last)}, before the ${unfinished} does` : undefined;
      writeOutput(file, pageOf(camera.film(cut ? [`This page ${cut}.`] : []), template));
      if (!cut || last < camera.last) return;
      const remedy =
        camera.last < latest
          ? 'to see it whole, give a longer --window, or none'
          : `a page holds at most ${formatCount(MOST_PAGE_CYCLES)} cycles, so give --trigger cycle:N for a later part`;
      warn(`${file} ${cut}; ${remedy}`);
    },
  };
}
