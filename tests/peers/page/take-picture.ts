/** Takes docs/images/page.png again: the page that `npm start` writes, as the forwarding note appears. */
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../../../emulator/tools/cache.ts';
import { trace } from '../../host/trace/programs.ts';
import { readFilm } from '../../host/trace/read-page.ts';
import { inCheckout, pictureComment } from '../../host/trace/tutorial.ts';
import { withComment } from '../png-comment.ts';
import { LAPTOP, startChromium } from './chromium.ts';

const EXAMPLE = 'examples/three-traps.scm';

const folder = scratchFolder();
const browser = await startChromium();
try {
  const html = join(folder, 'page.html');
  await trace({ file: EXAMPLE, bytes: readFileSync(inCheckout(EXAMPLE)) }, { trigger: 'eviction:2', html });
  const { boxes, trigger } = readFilm(html);
  await browser.resize(LAPTOP);
  await browser.open(html, boxes.find(({ moved = 0 }) => moved > trigger)!.moved);
  writeFileSync(inCheckout('docs/images/page.png'), withComment(await browser.screenshot(), pictureComment(trigger)));
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
