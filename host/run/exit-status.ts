/** Our own exit statuses. 70 is `EX_SOFTWARE`, and 130 is what a shell reports after SIGINT. */
export const EXIT_STATUS = { failedComparison: 1, badInput: 2, cycleLimit: 3, fault: 70, interrupted: 130 } as const;
