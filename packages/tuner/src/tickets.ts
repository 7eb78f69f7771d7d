import type { Choice } from '#agents';
import type { Point } from '#core';
import type { Value } from './settings/declaration.js';

/** An ask that awaits its value. */
export interface Ticket {
  /** From 1, in the order of the asks. */
  readonly number: number;
  readonly values: readonly Value[];
  /** Undefined once its values have been retired. */
  action: Point | undefined;
  readonly exploring: boolean;
  /** The number of asks that had ended when it was made. */
  readonly since: number;
}

export interface TicketsState {
  asked: number;
  ended: number;
  expired: number;
  /** The different values among the open asks. */
  values: (readonly Value[])[];
  /** For each open ask: its number, the index of its values, whether it explores, and `since`. */
  open: number[];
}

export const MOST_OPEN: number = 20_000;
/** Only this many of the latest asks steer the next choice, and only until as many others have ended before them. */
const STEERING = 64;

export class Tickets {
  asked: number = 0;
  expired: number = 0;
  private ended: number = 0;
  private readonly open: Map<number, Ticket> = new Map();
  /** No open ask has a lower number. */
  private oldest: number = 1;

  get size(): number {
    return this.open.size;
  }

  issue(values: readonly Value[], action: Point | undefined, exploring: boolean): number {
    const number = ++this.asked;
    this.open.set(number, { number, values, action, exploring, since: this.ended });
    if (this.open.size > MOST_OPEN) {
      while (!this.open.delete(this.oldest++));
      this.expired++;
    }
    return number;
  }

  find(number: number): Ticket | undefined {
    return this.open.get(number);
  }

  redeem(number: number): Ticket | undefined {
    const ticket = this.open.get(number);
    if (!ticket) return undefined;
    this.open.delete(number);
    this.ended++;
    if (this.open.size === 0) this.oldest = this.asked + 1;
    return ticket;
  }

  /** The open asks after some number whose values may come soon, and then some that are about to be opened. */
  pending(after: number, unissued?: readonly Choice[]): Choice[] {
    const choices: Choice[] = [];
    for (let number = Math.max(this.asked - STEERING, after, this.oldest - 1) + 1; number <= this.asked; number++) {
      const ticket = this.open.get(number);
      if (ticket?.action && this.ended - ticket.since < STEERING) choices.push(ticket as Choice);
    }
    return unissued ? [...choices, ...unissued].slice(-STEERING) : choices;
  }

  place(pointOf: (values: readonly Value[]) => Point | undefined): void {
    for (const ticket of this.open.values()) ticket.action = pointOf(ticket.values);
  }

  save(): TicketsState {
    const indices = new Map<string, number>();
    const values: TicketsState['values'] = [];
    const open = [...this.open.values()].flatMap((ticket) => {
      const key = JSON.stringify(ticket.values);
      if (!indices.has(key)) indices.set(key, values.push(ticket.values) - 1);
      return [ticket.number, indices.get(key) as number, Number(ticket.exploring), ticket.since];
    });
    return { asked: this.asked, ended: this.ended, expired: this.expired, values, open };
  }

  /** The tickets have no place until `place` is called. */
  load({ asked, ended, expired, values, open }: TicketsState): void {
    Object.assign(this, { asked, ended, expired, oldest: open[0] ?? asked + 1 });
    for (let i = 0; i < open.length; i += 4) {
      const [number, index, exploring, since] = open.slice(i, i + 4);
      this.open.set(number, { number, values: values[index], action: undefined, exploring: exploring === 1, since });
    }
  }
}
