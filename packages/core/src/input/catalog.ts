import { InputError, show } from './errors.js';
import { suggest } from './nearest.js';
import { parseOptionLists, requireSingle } from './option-lists.js';
import type { Fields } from './options.js';

/** What an id stands for. */
export interface CatalogEntry<Product> {
  readonly description: string;
  readonly fields: Fields;
  readonly sweep?: Listing['sweep'];
  create(options?: object): Product;
}

/** An id as `driftgym list` describes it. */
export interface Listing {
  /** The id that `makeEnv` or `makeAgent` takes. */
  readonly id: string;
  /** What it is, in one line. */
  readonly description: string;
  /** The options that it takes. */
  readonly options: readonly OptionListing[];
  /** The values that tuning tries for a rival, unless it is given lists. */
  readonly sweep?: Readonly<Record<string, readonly number[]>>;
}

/** One option of a {@link Listing}. */
export interface OptionListing {
  /** The key in an options object, or after the id on the command line. */
  readonly name: string;
  /** What it sets. */
  readonly description: string;
  /** The values allowed. */
  readonly rule: string;
  /** The value when none is given, if that is a constant. */
  readonly default?: unknown;
  /** Otherwise the rule that gives it, in words. */
  readonly defaultRule?: string;
}

export type Catalog<Product> = Readonly<Record<string, CatalogEntry<Product>>>;

export function lookUp<Product>(kind: string, catalog: Catalog<Product>, id: string): CatalogEntry<Product> {
  if (Object.hasOwn(catalog, id)) return catalog[id];
  throw new InputError(`unknown ${kind} ${show(id)}. ${suggest(String(id), Object.keys(catalog))}`);
}

/** Creates what an id stands for. Options may follow the id, as on the command line. */
export function createFrom<Product>(
  owner: string,
  kind: string,
  catalog: Catalog<Product>,
  id: string,
  options?: object,
): Product {
  const [name, ...rest] = String(id).split(':');
  const written = parseOptionLists(id, rest.join(':'));
  requireSingle(owner, written.axes);
  return lookUp(kind, catalog, name).create(rest.length > 0 ? { ...written.options, ...options } : options);
}

export function listCatalog(catalog: Catalog<unknown>): Listing[] {
  return Object.entries(catalog).map(([id, { description, fields, sweep }]) => ({
    id,
    description,
    options: Object.entries(fields).map(([name, field]) => ({
      name,
      description: field.description,
      rule: field.rule,
      default: field.fallback,
      ...(field.fallback === undefined && { defaultRule: field.defaultRule }),
    })),
    ...(sweep && { sweep: structuredClone(sweep) }),
  }));
}
