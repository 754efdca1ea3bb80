/** The keys, the buttons and the slider. */
import type { Film } from '../film.ts';
import { byId, element, fill } from './elements.ts';
import { changeStops, lastCycle, trapStops } from './moments.ts';

export interface Player {
  readonly cycle: number;
  go(cycle: number): void;
}

/** A short film plays at this pace. A long one plays faster, so as to last a minute. */
const CYCLE_MILLISECONDS = 600;
const LONGEST_MILLISECONDS = 60_000;
const FRAME_MILLISECONDS = 100;

/** The runs of each activity, to scale. A run that is wide enough has its trap's name. */
function drawBands(film: Film): void {
  const { first, moments, episodes } = film;
  const starts = moments.flatMap(({ activity }, i) => (activity === moments[i - 1]?.activity ? [] : i));
  const names = new Map(episodes.map(({ from, name }) => [Math.max(0, from - first), name]));
  const bands = starts.flatMap((start, i) => {
    const { activity } = moments[start];
    if (activity === 'program') return [];
    const band = element('div', '', names.get(start));
    band.dataset.activity = activity;
    band.style.left = `${(100 * start) / moments.length}%`;
    band.style.width = `${(100 * ((starts[i + 1] ?? moments.length) - start)) / moments.length}%`;
    return band;
  });
  fill('bands', ...bands);
  byId('timeline').style.setProperty('--cycle', `max(4px, ${100 / moments.length}%)`);
}

export function connectControls(film: Film, player: Player): void {
  const [first, last] = [film.first, lastCycle(film)];
  const [traps, changes] = [trapStops(film), changeStops(film)];
  let timer: number | undefined;

  function pause(): void {
    clearInterval(timer);
    timer = undefined;
    play.textContent = 'Play';
  }

  function toggle(): void {
    if (timer !== undefined) return pause();
    const pace = Math.min(CYCLE_MILLISECONDS, LONGEST_MILLISECONDS / film.moments.length);
    const stride = Math.ceil(FRAME_MILLISECONDS / pace);
    if (player.cycle === last) player.go(first);
    play.textContent = 'Pause';
    timer = setInterval(() => (player.cycle < last ? player.go(player.cycle + stride) : pause()), pace * stride);
  }

  const moving = (to: (cycle: number) => number) => (): void => {
    pause();
    player.go(to(player.cycle));
  };
  const back = (stops: number[]): (() => void) => moving((now) => stops.findLast((stop) => stop < now) ?? first);
  const on = (stops: number[]): (() => void) => moving((now) => stops.find((stop) => stop > now) ?? last);

  // A presenter's remote control sends PageUp and PageDown.
  const actions: readonly (readonly [keys: readonly string[], act: () => void, button?: string])[] = [
    [['Shift+ArrowLeft'], back(traps), '‹ Trap'],
    [['ArrowUp', 'PageUp'], back(changes), '‹ Change'],
    [['ArrowLeft'], moving((now) => now - 1), '‹ Cycle'],
    [[' '], toggle, 'Play'],
    [['ArrowRight'], moving((now) => now + 1), 'Cycle ›'],
    [['ArrowDown', 'PageDown'], on(changes), 'Change ›'],
    [['Shift+ArrowRight'], on(traps), 'Trap ›'],
    [['Home'], moving(() => first)],
    [['End'], moving(() => last)],
  ];
  const buttons = actions.flatMap(([, act, text]) =>
    text === undefined ? [] : Object.assign(element('button', '', text), { onclick: act }),
  );
  const play = buttons.find(({ onclick }) => onclick === toggle)!;
  fill('buttons', ...buttons);

  addEventListener('keydown', (event) => {
    const key = (event.shiftKey ? 'Shift+' : '') + event.key;
    const [, act] = actions.find(([keys]) => keys.includes(key)) ?? [];
    const presses = key === ' ' && document.activeElement?.matches('button:focus-visible');
    if (!act || presses || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    act();
  });

  const slider = byId<HTMLInputElement>('slider');
  Object.assign(slider, { min: first, max: last, oninput: moving(() => slider.valueAsNumber) });
  drawBands(film);
}
