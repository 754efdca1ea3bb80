/** Drives Debian's Chromium, with no network, through the DevTools protocol on a pair of pipes. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { findTool } from '../tools.ts';

export const LAPTOP = { width: 1366, height: 650 };
export const PROJECTOR = { width: 1920, height: 1080 };
export const OLD_PROJECTOR = { width: 1024, height: 768 };

const SHIFT = 8;

export type Chromium = Awaited<ReturnType<typeof startChromium>>;

export async function startChromium() {
  const profile = mkdtempSync(join(tmpdir(), 'flophouse-'));
  const flags = [
    '--headless',
    '--no-sandbox',
    '--disable-gpu',
    '--remote-debugging-pipe',
    `--user-data-dir=${profile}`,
  ];
  const child = spawn(findTool('unshare'), ['--net', findTool('chromium'), ...flags], {
    stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'],
  });
  const exited = once(child, 'exit');
  const [input, output] = [child.stdio[3] as Writable, child.stdio[4] as Readable];
  const waiting = new Map<number, (message: { result?: unknown; error?: unknown }) => void>();
  /** Exceptions, complaints about the page, and requests for anything but a file. */
  const faults: string[] = [];
  let [count, rest] = [0, ''];
  let sessionId: string | undefined = undefined;

  output.setEncoding('utf8').on('data', (text) => {
    const messages = (rest + text).split('\0');
    rest = messages.pop()!;
    for (const message of messages.map((each) => JSON.parse(each))) {
      waiting.get(message.id)?.(message);
      const asks = message.method === 'Network.requestWillBeSent' && message.params.type !== 'Document';
      if (asks || ['Runtime.exceptionThrown', 'Log.entryAdded'].includes(message.method)) {
        faults.push(JSON.stringify(message.params));
      }
    }
  });

  async function send(method: string, params = {}) {
    input.write(`${JSON.stringify({ id: ++count, method, params, sessionId })}\0`);
    const reply = new Promise<{ result?: unknown; error?: unknown }>((resolve) => waiting.set(count, resolve));
    const { result, error } = await Promise.race([reply, exited.then(() => ({ result: {}, error: 'it has ended' }))]);
    if (error) throw new Error(`Chromium's ${method}: ${JSON.stringify(error)}`);
    return JSON.parse(JSON.stringify(result));
  }

  async function evaluate(expression: string) {
    const reply = await send('Runtime.evaluate', { expression, returnByValue: true, awaitPromise: true });
    if (reply.exceptionDetails) throw new Error(reply.result.description);
    return reply.result.value;
  }

  const { targetId } = await send('Target.createTarget', { url: 'about:blank' });
  ({ sessionId } = await send('Target.attachToTarget', { targetId, flatten: true }));
  for (const domain of ['Runtime', 'Log', 'Network']) await send(`${domain}.enable`);

  return {
    faults,
    evaluate,
    async resize(size: { width: number; height: number }, deviceScaleFactor = 1) {
      await send('Emulation.setDeviceMetricsOverride', { ...size, deviceScaleFactor, mobile: false });
      await evaluate('new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)))');
    },
    /** Waits until the page has drawn a cycle. */
    async open(file: string, cycle?: number) {
      await send('Page.navigate', { url: 'about:blank' });
      await send('Page.navigate', { url: `${pathToFileURL(file).href}${cycle === undefined ? '' : `#${cycle}`}` });
      while (faults.length === 0 && !(await evaluate("document.querySelector('#cycle')?.textContent"))) {
        await new Promise((resolve) => setTimeout(resolve, 20));
      }
    },
    /** As in `ArrowRight` or `Shift+ArrowRight`. */
    async press(keys: string) {
      const key = { key: keys.replace('Shift+', ''), modifiers: keys.startsWith('Shift+') ? SHIFT : 0 };
      for (const type of ['rawKeyDown', 'keyUp']) await send('Input.dispatchKeyEvent', { type, ...key });
    },
    /** With the mouse, at this fraction of an element's width. */
    async click(selector: string, fraction = 0.5) {
      const box = await evaluate(
        `document.querySelector(${JSON.stringify(selector)}).getBoundingClientRect().toJSON()`,
      );
      const at = { x: box.x + fraction * box.width, y: box.y + box.height / 2, button: 'left', clickCount: 1 };
      for (const type of ['mousePressed', 'mouseReleased']) await send('Input.dispatchMouseEvent', { type, ...at });
    },
    async screenshot() {
      return Buffer.from((await send('Page.captureScreenshot')).data, 'base64');
    },
    async close() {
      input.end();
      await exited;
      rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
