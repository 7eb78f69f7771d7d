import type { LogEntry, ServeOptions } from './server-contract.js';

export type Log = (entry: Omit<LogEntry, 'time' | 'level'>) => void;

const LEVELS: Record<LogEntry['event'], LogEntry['level']> = {
  start: 'info',
  change: 'info',
  pin: 'info',
  replace: 'info',
  recovery: 'info',
  warning: 'warn',
  refusal: 'warn',
  outage: 'error',
};

export const logTo =
  (onMessage: ServeOptions['onMessage']): Log =>
  (entry) =>
    onMessage?.(entry.message, { time: new Date().toISOString(), level: LEVELS[entry.event], ...entry });
