// A unit is often an email address, so only its keyed hash is kept.
import { blake2s } from '@noble/hashes/blake2.js';

/** A unit's hash: a fraction of 53 bits. Among two million open asks, a new unit meets another's once in four billion times. */
export type HashedUnit = number;

/** A unit as it was given, or as it is kept. */
export type Unit = string | HashedUnit;

const encoder = new TextEncoder();

/** The key has a fixed length, and BLAKE2 resists length extension, so the key can simply go first. */
export function hashOfUnit(key: string, unit: Unit): HashedUnit {
  if (typeof unit === 'number') return unit;
  const digest = blake2s(encoder.encode(key + unit), { dkLen: 7 });
  return digest.subarray(0, 6).reduce((fraction, byte) => (fraction + byte) / 256, (digest[6] >> 3) / 32);
}
