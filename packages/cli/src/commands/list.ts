import { listAgents } from '#agents';
import type { Listing, OptionListing } from '#core';
import { SUITES, listEnvs } from '#envs';
import { tableAsText } from '#pages';

const short = (value: number): string => String(Number(value.toPrecision(4)));
const defaultOf = ({ default: value }: OptionListing): string =>
  typeof value === 'number' ? short(value) : String(value ?? '');
const keyOf = (option: OptionListing): string => JSON.stringify(option);

function tried(sweep: Listing['sweep']): string[] {
  const lists = Object.entries(sweep ?? {}).map(([name, values]) => `${name}=${values.map(short)}`);
  return sweep ? [`    --tune tries ${lists.join(' × ')}`] : [];
}

/** Each id with the options that are its own, then once those that most ids share. */
function section(title: string, listings: readonly Listing[]): string {
  const options = listings.flatMap((listing) => listing.options);
  const common = new Map(
    options
      .filter((option) => options.filter((other) => keyOf(other) === keyOf(option)).length > listings.length / 2)
      .map((option) => [keyOf(option), option]),
  );
  const describe = (some: OptionListing[]): string[] => {
    const rows = some.map((option) => [
      `  ${option.name}${option.default === undefined ? '' : `=${defaultOf(option)}`}`,
      `${option.description}: ${option.rule}${option.defaultRule ? `. Default: ${option.defaultRule}` : ''}`,
    ]);
    return rows.length === 0 ? [] : [tableAsText({ head: rows[0], rows: rows.slice(1), words: [0, 1] })];
  };
  const entries = listings.flatMap(({ id, description, options: own, sweep }) => {
    const lacking = [...common.values()]
      .map(({ name }) => name)
      .filter((name) => !own.some((option) => option.name === name));
    const note =
      lacking.length === common.size
        ? ' (No common options.)'
        : lacking.length > 0
          ? ` (No ${lacking.join(', ')}.)`
          : '';
    return [
      `  ${id}: ${description}${note}`,
      ...describe(own.filter((option) => !common.has(keyOf(option)))),
      ...tried(sweep),
    ];
  });
  return [title, ...entries, '  Common options:', ...describe([...common.values()])].join('\n');
}

export function listCommand({ json }: { json?: boolean }): number {
  const [envs, agents] = [listEnvs(), listAgents()];
  const suites = Object.entries(SUITES).map(([name, ids]) =>
    section(
      `Environments of --env ${name}`,
      envs.filter(({ id }) => ids.some((member) => member.split(':')[0] === id)),
    ),
  );
  const usage =
    'Options follow an id, as in --env paper-v0:horizon=2400,segments=3. Their defaults are shown after "=".';
  console.log(json ? JSON.stringify({ envs, agents }) : [...suites, section('Agents', agents), usage].join('\n\n'));
  return 0;
}
