/** The text around the picture: what is happening, the source, the pipeline, the routine's step and the registers. */
import { valueAt, type Film, type Moment } from '../film.ts';
import { byId, element, fill, formatCount, heading, hexWord } from './elements.ts';
import { episodeAt, isTrap } from './moments.ts';

const STAGES = ['fetch', 'decode', 'execute', 'memory', 'retire'];

const KINDS: Readonly<Record<string, string>> = {
  execute: 'an instruction retires',
  microcode: 'in the routine',
  interlock: 'waiting for a result',
  branch: 'after a branch',
  multicycle: 'in a long instruction',
  trap: 'pipeline flushed',
  'instruction cache': 'code cache miss',
  'data cache': 'data cache miss',
  'system call': 'in a system call',
};

export function drawPanels(film: Film, cycle: number): void {
  const moment = film.moments[cycle - film.first];
  drawStory(film, cycle, moment);
  drawSource(film, moment);
  drawPipeline(film, moment);
  drawRoutine(film, moment);
  drawRegisters(film, cycle);
}

function drawStory(film: Film, cycle: number, { activity, kind, says = [] }: Moment): void {
  const episode = episodeAt(film, cycle);
  fill('cycle', formatCount(cycle));
  fill('activity', activity);
  byId('activity').dataset.activity = activity;
  fill('kind', KINDS[kind] ?? kind);
  fill('says', says.join(' '));
  if (episode) {
    const { name, explanation, figures } = episode;
    const remark = episode.from < film.first ? `${figures} · it began before the page does` : figures;
    fill('episode', element('b', '', name), ' ', explanation, ' ', element('small', '', remark));
  } else if (
    isTrap(activity) &&
    film.moments.slice(0, cycle - film.first).every((each) => each.activity === activity)
  ) {
    fill('episode', element('span', 'quiet', `This ${activity} began before the page does.`));
  } else {
    const next = film.episodes.find(({ from }) => from > cycle);
    const coming = next && `Next is ${next.name}, in cycle ${formatCount(next.cycle)}.`;
    fill('episode', element('span', 'quiet', coming));
  }
}

function drawSource({ excerpts }: Film, { line }: Moment): void {
  const excerpt = line === undefined ? undefined : excerpts[line];
  const lines = excerpt?.texts.map((text, i) => {
    const number = excerpt.firstLine + i;
    const row = element('div', ['row', number === excerpt.line && 'current'], element('i', '', String(number)));
    row.append(element('span', '', text));
    return row;
  });
  fill('source', heading('Source', excerpt?.file ?? 'no line is known'), ...(lines ?? []));
}

function drawPipeline({ instructions }: Film, { stages, failed }: Moment): void {
  const held = stages.map((index) => (index === null ? undefined : instructions[index]));
  const rows = held.map((instruction, i) => {
    const fails = failed !== undefined && STAGES[i] === 'memory';
    const parts = [element('i', '', STAGES[i]), element('span', '', instruction?.text)];
    return element('div', ['row', fails && 'failed'], ...parts, fails && element('em', '', failed));
  });
  fill('pipeline', heading('Pipeline', held.findLast(Boolean)?.procedure), ...rows);
}

function drawRoutine({ routines }: Film, { step }: Moment): void {
  if (!routines) return document.querySelector('#routine')?.remove();
  const { label = 'idle', transfers = '' } = step === undefined ? {} : routines.steps[step];
  const text = element('p', step === undefined ? 'quiet' : 'current', element('b', '', label), ' ', transfers);
  fill('routine', heading(routines.title), text);
}

/** The link register is in the heading. */
function drawRegisters({ registers }: Film, cycle: number): void {
  const cells = registers.map(({ name, values, purpose }) => {
    const { bits, text } = valueAt(values, cycle)!;
    const written = values.cycles.includes(cycle);
    const cell = element('div', [written && 'written'], element('i', '', name), element('span', '', hexWord(bits)));
    cell.title = [text, purpose].filter(Boolean).join(': ');
    return cell;
  });
  const title = heading('Register file');
  title.lastElementChild!.append(cells.pop()!);
  fill('registers', title, element('div', 'grid', ...cells));
}
