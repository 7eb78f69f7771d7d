// The pages and the tables of the site that are made from the catalogues and from the command's own help.
import { execFileSync } from 'node:child_process';
import { listAgents } from 'driftgym/agents';
import { SUITES, listEnvs } from 'driftgym/envs';

const cell = (text) => text.replace(/[|<*_\\]/g, '\\$&');
const short = (value) => (typeof value === 'number' ? Number(value.toPrecision(4)) : value);

export function optionsTable({ options, sweep }) {
  if (options.length === 0) return 'It has no options.';
  const rows = options.map(
    ({ name, description, rule, default: value, defaultRule }) =>
      `| \`${name}\` | ${cell(description)} | ${cell(rule)} | ${value === undefined ? cell(defaultRule) : `\`${short(value)}\``} |`,
  );
  const tried = Object.entries(sweep ?? {}).map(([name, values]) => `\`${name}=${values.map(short)}\``);
  const table = ['| Option | Meaning | Range | Default |', '|---|---|---|---|', ...rows].join('\n');
  return tried.length > 0 ? `${table}\n\n\`--tune\` tries ${tried.join(' × ')}.` : table;
}

function help(...words) {
  return execFileSync(process.execPath, ['packages/cli/dist/bin.js', ...words, '--help'], { encoding: 'utf8' });
}

/** For each group, its pages as a title and a text. */
export function referencePages() {
  const pageOf = (listing, use) => [listing.id, `${cell(listing.description)}\n\n${use}\n\n${optionsTable(listing)}`];
  const suiteOf = (id) =>
    Object.keys(SUITES).find((name) => SUITES[name].some((member) => member.split(':')[0] === id));
  const commands = [
    ...help()
      .split('Commands:')[1]
      .matchAll(/^ {2}(?!help)(\w+)/gm),
  ].map(([, name]) => name);
  return {
    'Agents by id': listAgents().map((one) => pageOf(one, `\`--agent ${one.id}\`, or \`makeAgent('${one.id}')\`.`)),
    'Environments by id': listEnvs().map((one) =>
      pageOf(one, `\`--env ${one.id}\`, or \`makeEnv('${one.id}')\`. It is part of \`--env ${suiteOf(one.id)}\`.`),
    ),
    Commands: commands.map((name) => [`driftgym ${name}`, `\`\`\`text\n${help(name)}\`\`\``]),
  };
}
