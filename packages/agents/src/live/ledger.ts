import { sameAsFloat32, samePoint, type Point } from '#core';
import type { Choice } from './policy.js';

export interface Ticket extends Choice {
  /** The number of rewards that had come when it was issued. */
  readonly issued: number;
  /** True once a change has been detected after it was issued. */
  stale: boolean;
}

export interface LedgerState {
  tickets: Ticket[];
  received: number;
}

const MOST_TICKETS = 4096;
// A reward that this many others have overtaken is probably lost, and no longer steers the next choice.
const PATIENCE = 64;
const MOST_PENDING = 64;
// A stale ticket whose own reward was lost swallows a fresh one, so their number is bounded more tightly.
const MOST_STALE = 256;
const NONE: readonly Choice[] = [];

/** The actions whose rewards have not come yet. */
export class Ledger {
  constructor(readonly state: LedgerState = { tickets: [], received: 0 }) {}

  issue({ action, exploring }: Choice): void {
    const { tickets, received } = this.state;
    if (tickets.push({ action, exploring, issued: received, stale: false }) > MOST_TICKETS) tickets.shift();
  }

  /** The open action that a point of a box is, perhaps after rounding to 32-bit floats. Or else the point itself. */
  original(point: Point): Point {
    const { tickets } = this.state;
    if (tickets.some(({ action }) => samePoint(action, point))) return point;
    return (
      tickets.find(({ action }) => action.every((value, axis) => sameAsFloat32(value, point[axis])))?.action ?? point
    );
  }

  /** Takes out the oldest ticket for an action, if it has one. */
  redeem(action: Point): Ticket | undefined {
    const { tickets } = this.state;
    this.state.received++;
    for (let i = 0; i < tickets.length; i++) {
      if (samePoint(tickets[i].action, action))
        return i === tickets.length - 1 ? tickets.pop() : tickets.splice(i, 1)[0];
    }
    return undefined;
  }

  pending(): readonly Choice[] {
    const { tickets, received } = this.state;
    if (tickets.length === 0) return NONE;
    return tickets.slice(-MOST_PENDING).filter(({ issued, stale }) => !stale && received - issued < PATIENCE);
  }

  /** Rewards from before a change describe a function that is gone. */
  outdate(): void {
    this.state.tickets = this.state.tickets.slice(-MOST_STALE);
    for (const ticket of this.state.tickets) ticket.stale = true;
  }
}
