import type { CorrelationRoutines } from './correlations.js';
import { PlainLeafRoutines, type LeafRoutines } from './leaves.js';
import type { NodeRoutines } from './nodes.js';
import { padded, type Routines } from './routines.js';
import type { SymmetricRoutines } from './symmetric.js';
import { WASM_BASE64 } from './wasm.generated.js';

const NUMBERS_PER_PAGE = 8192;
/** A WebAssembly memory reserves gigabytes of address space, which is wasted on fewer numbers than this. */
const FEWEST_FOR_SIMD = 512;
/** A refused memory costs several full garbage collections, so this many workspaces go without asking. */
const PAUSE = 1000;
let paused = 0;
let compiled: WebAssembly.Module | undefined;
let simdAllowed = true;

/** Switches later workspaces between WebAssembly SIMD and plain JavaScript, for tests and benchmarks. */
export function allowSimd(allowed: boolean): void {
  simdAllowed = allowed;
}

/** One block of numbers, divided into named regions, with the routines that work on it. */
export interface Workspace<Region extends string = never> {
  readonly data: Float64Array;
  readonly routines: Routines & SymmetricRoutines & CorrelationRoutines & NodeRoutines & LeafRoutines;
  /** The offset of each region. */
  readonly at: Readonly<Record<Region, number>>;
}

function simdMemory(length: number): Omit<Workspace, 'at'> | undefined {
  try {
    compiled ??= new WebAssembly.Module(Uint8Array.from(atob(WASM_BASE64), (byte) => byte.charCodeAt(0)));
    const pages = Math.ceil(length / NUMBERS_PER_PAGE);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    const { exports } = new WebAssembly.Instance(compiled, { env: { memory } });
    return { data: new Float64Array(memory.buffer), routines: exports as unknown as Workspace['routines'] };
  } catch {
    // No SIMD, a content security policy, or no address space left: JavaScript gives the same numbers.
    paused = PAUSE;
    return undefined;
  }
}

/** Allocates zeroed regions of the given lengths. Pages that are never touched cost no memory. */
export function createWorkspace<Region extends string>(lengths: Record<Region, number>): Workspace<Region> {
  const at = {} as Record<Region, number>;
  let total = 0;
  for (const region of Object.keys(lengths) as Region[]) {
    at[region] = total;
    total += padded(lengths[region]) + 8;
  }
  const simd = simdAllowed && total >= FEWEST_FOR_SIMD && paused-- <= 0 ? simdMemory(total) : undefined;
  if (simd) return { ...simd, at };
  const data = new Float64Array(total);
  return { data, routines: new PlainLeafRoutines(data), at };
}
