// An agent's open actions, as its snapshot has them.
import type { Point } from '#core';
import { Ledger } from './ledger.js';

export interface StoredLedger {
  /** `issued` is the number of rewards that had come by then, and `stale` says that a change has been detected since. */
  tickets: { action: Point; exploring: boolean; issued: number; stale: boolean; time?: number }[];
  received: number;
}

const MOST_TICKETS = 4096;

export function ledgerFrom({ tickets, received }: StoredLedger = { tickets: [], received: 0 }): Ledger {
  const outdated = tickets.findLastIndex(({ stale }) => stale) + 1;
  return new Ledger(
    MOST_TICKETS,
    { taken: tickets.length, ended: received, expired: 0, outdated },
    tickets.map(({ action, exploring, issued, time }, i) => ({
      number: i + 1,
      action,
      exploring,
      since: issued,
      time,
      note: undefined,
      isOpen: true,
    })),
  );
}

export function storeLedger({ open, counts }: Ledger): StoredLedger {
  const tickets = open.map(({ number, action, exploring, since, time }) => ({
    action: action as Point,
    exploring,
    issued: since,
    stale: number <= counts.outdated,
    time,
  }));
  return { tickets, received: counts.ended };
}
