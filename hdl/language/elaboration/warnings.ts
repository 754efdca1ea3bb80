import type { Design } from './context.ts';
import type { Site } from './site.ts';

/** What is legal in a finished design, but probably a mistake. Each line of source is named once. */
export function warningsOf({ drivers }: Design): string[] {
  const warnings = new Map<string, string>();
  const warn = (site: Site, message: string): void => {
    const place = String(site);
    if (!warnings.has(place)) warnings.set(place, `${place}: warning: ${message}`);
  };
  // The fields of a struct share the site of its declaration.
  const assigned = new Set(drivers.filter((each) => each.assignments.length > 0).map((each) => each.declaration.site));
  for (const { declaration, path, mentioned, isRead } of drivers) {
    const { kind, sealed, site, leaf } = declaration;
    if (kind === 'register' && !sealed && !assigned.has(site)) {
      const whole = path.slice(0, path.length - leaf.field.length);
      warn(site, `register \`${whole}\` is never assigned, so it keeps its reset value; assign it, or use a constant`);
    }
    if (mentioned && !isRead) {
      warn(
        mentioned,
        `\`${path}\` is mentioned here, but no hardware reads it. To JavaScript's if, ?:, !, && and || a signal is ` +
          'always true; use when, mux, not, all and any',
      );
    }
  }
  return [...warnings.values()];
}
