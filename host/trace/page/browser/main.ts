/** Unpacks the film that lies in the page, and shows the cycle that the address names after `#`, or else the first. */
import type { Film } from '../film.ts';
import { connectControls } from './controls.ts';
import { byId, element, fill } from './elements.ts';
import { lastCycle } from './moments.ts';
import { drawPanels } from './panels.ts';
import { Picture } from './picture.ts';

/** Browsers refuse to change the address many times a second. */
const BOOKMARK_MILLISECONDS = 300;

async function unpack(): Promise<Film> {
  const bytes = Uint8Array.from(atob(byId('film').textContent), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))).json();
}

const film = await unpack();
let bookmarking: number | undefined;

const player = {
  cycle: film.first,
  go(cycle: number): void {
    player.cycle = Math.min(Math.max(cycle, film.first), lastCycle(film));
    draw();
    clearTimeout(bookmarking);
    bookmarking = setTimeout(() => history.replaceState(null, '', `#${player.cycle}`), BOOKMARK_MILLISECONDS);
  },
};

/** `picked` is an address that the reader has asked to see. */
function draw(picked?: number): void {
  byId<HTMLInputElement>('slider').valueAsNumber = player.cycle;
  drawPanels(film, player.cycle);
  new Picture(film, player.cycle, draw).draw(picked);
}

function followAddress(): void {
  player.go(parseInt(location.hash.slice(1), 10) || film.first);
}

document.title = `${film.program} · Flophouse`;
fill('about', element('span', '', `${film.program} · ${film.machine}`), element('b', '', film.warnings.join(' ')));
connectControls(film, player);
addEventListener('resize', () => draw());
addEventListener('hashchange', followAddress);
followAddress();
