/** Kept apart from their writers, so that `--help` need not load those. The default comes first. */
export const FORMATS = ['table', 'json', 'csv', 'markdown'] as const;

export type Format = (typeof FORMATS)[number];
