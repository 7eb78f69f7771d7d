import * as agents from 'driftgym/agents';
import * as core from 'driftgym/core';

/** What a visitor's agent may import. */
export const PROVIDED: Readonly<Record<string, object>> = { 'driftgym/core': core, 'driftgym/agents': agents };
