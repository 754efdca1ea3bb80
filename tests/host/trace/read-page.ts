import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import type { Box, Film } from '../../../host/trace/page/film.ts';

export function readFilm(file: string): Film {
  const [, packed] = /<script id="film".*?>(.*?)<\/script>/.exec(readFileSync(file, 'utf8'))!;
  return JSON.parse(gunzipSync(Buffer.from(packed, 'base64')).toString());
}

export function boxesAt({ boxes }: Film, cycle: number): Box[] {
  return boxes.filter(({ from, until = Infinity }) => from <= cycle && cycle < until);
}

/** The youngest first, without those that have been popped. */
export function framesAt(film: Film, cycle: number): Box[] {
  return boxesAt(film, cycle).filter(({ kind, popped = Infinity }) => kind === 'frame' && cycle < popped);
}
