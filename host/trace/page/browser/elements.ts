/** All text enters the page as text nodes, never as markup. */

type Child = Node | string | false | undefined;

export function element(
  tag: string,
  classes: string | readonly (string | false | undefined)[],
  ...children: Child[]
): HTMLElement {
  const made = document.createElement(tag);
  made.className = [classes].flat().filter(Boolean).join(' ');
  made.append(...children.filter((child) => child !== false && child !== undefined));
  return made;
}

export function byId<Kind extends Element = HTMLElement>(id: string): Kind {
  return document.querySelector<Kind>(`#${id}`)!;
}

export function fill(id: string, ...children: Child[]): void {
  byId(id).replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

/** A heading, with a remark at its other end. */
export function heading(title: string, remark = ''): HTMLElement {
  return element('h2', '', element('span', '', title), element('small', '', remark));
}

export const formatCount = (count: number): string => count.toLocaleString('en-US');

export const hexWord = (bits: number): string => bits.toString(16).padStart(8, '0');
