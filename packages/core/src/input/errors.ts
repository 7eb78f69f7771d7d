/** Thrown for bad input: an option, an action, a reward, a file or a call out of order. Nothing has changed. */
export class InputError extends Error {
  /** Always `'InputError'`. */
  override readonly name: string = 'InputError';
}

/** A value as an error message shows it: short, and with NaN and strings recognisable. */
export function show(value: unknown, depth: number = 0): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}…` : value);
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (ArrayBuffer.isView(value) || value instanceof Promise) return `a ${value.constructor.name}`;
  if (depth > 1) return '…';
  const list = Array.isArray(value);
  const parts = list
    ? value.slice(0, 7).map((item) => show(item, depth + 1))
    : Object.entries(value)
        .slice(0, 7)
        .map(([key, item]) => `${key}: ${show(item, depth + 1)}`);
  if (parts.length > 6) parts[6] = '…';
  return list ? `[${parts.join(', ')}]` : `{ ${parts.join(', ')} }`;
}

/** Throws the standard error: who complains, about what, the rule, and the value received. */
export function refuse(owner: string, subject: string, rule: string, value: unknown): never {
  throw new InputError(`${owner}: ${subject} must be ${rule}, got ${show(value)}`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : show(error);
}

/** The code of a system's error, such as `ENOENT`. */
export const codeOf = (error: unknown): string => String((error as { code?: string }).code);
