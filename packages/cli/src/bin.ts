#!/usr/bin/env node
// Each command is imported only when it runs, which keeps --help quick.
import { Command, CommanderError, InvalidArgumentError } from 'commander';
import { packageVersion } from '#loader/version';
import { followLabels } from './labels.js';

function number(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text))) throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function once(value: string, earlier: string | undefined): string {
  if (earlier !== undefined) throw new InvalidArgumentError('The option may be given only once.');
  return value;
}

const withoutPasswords = (text: string): string => text.replace(/(:\/\/).*@/g, '$1***@');

/** An action whose result is the exit code. Commander passes the command itself last. */
const lazily =
  (load: () => Promise<(...given: never[]) => number | Promise<number>>) =>
  async (...given: unknown[]): Promise<void> => {
    process.exitCode = await (await load())(...(given.slice(0, -1) as never[]));
  };

function withRunFlags(command: Command): Command {
  command
    .option('--runs <N>', 'seeds for each agent and environment', number, 64)
    .option('--seed <N>', 'the first seed', number, 0);
  return withRunnerFlags(command, 60);
}

function withRunnerFlags(command: Command, timeout: number): Command {
  return command
    .option('--workers <N>', 'threads (default: one for each core)', number)
    .option(
      '--out <DIR>',
      'the folder for the report; a run goes on from what it holds',
      `driftgym-results/${command.name()}`,
    )
    .option('--fresh', 'play again what the folder holds')
    .option('--timeout <SECONDS>', 'how long one step may take', number, timeout)
    .option('--queue <URL>', 'send episodes to workers through redis://HOST:PORT')
    .option('--json', 'print one JSON document');
}

function withFileFlags(command: Command): Command {
  return command
    .optionsGroup('If a file is ambiguous:')
    .option('--encoding <NAME>', 'such as windows-1250')
    .option('--delimiter <CHARACTER>', 'the character between cells, or tab')
    .option('--decimal <MARK>', 'point or comma')
    .option('--header-line <N>', 'the line with the column names, or 0 for none', number)
    .option('--last-line <N>', 'the last line with data', number)
    .option('--sheet <NAME>', "a workbook's sheet, or its number")
    .option('--quotes <RULE>', 'trust them even across rows, or ignore them')
    .option('--dates <ORDER>', 'dmy or mdy')
    .option('--order <ORDER>', "the rows' order in time: file, reverse or time")
    .option('--keep-totals', 'take what looks like totals for data')
    .option('--exact-names', 'keep apart the spellings of a name');
}

function withWorldFlags(command: Command): Command {
  command
    .option('--delay <N>', 'show each reward N steps late', number)
    .option('--data <FILE>', 'a table of rewards, or of features with a label, or - for standard input', once)
    .option('--arms <FILE>', "the coordinates of the table's arms", once)
    .option('--minimize', "the table's cells are costs");
  return withFileFlags(command)
    .option('--time <COLUMN>', "the columns that label a wide table's rows; none; or header, if rows are arms")
    .option('--columns <A,B>', 'the arms of a wide table, or the features beside a label')
    .option('--long <TIME,ARM,REWARD>', 'the columns of a long table')
    .option('--target <COLUMN>', "the column with each row's class, in a table of features; or none")
    .option('--fill-gaps', 'replay even a log with one arm at each step');
}

function storeCommand(name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument('<STORE>', "a journal file, a server's folder, or redis://HOST:PORT")
    .option('--name <NAME>', "the tuner's name in a folder or in Redis", once);
}

const program = new Command('driftgym')
  .description('Bandits whose world changes: run, compare and check agents.')
  .version(packageVersion())
  .exitOverride()
  .configureOutput({ outputError: (text, write) => write(withoutPasswords(text)) });

withRunFlags(program.command('paper').description("run the GP-UCB-CPD paper's whole study"))
  .option('--reading <NAME>', "the detector's distance: integral or mean", 'integral')
  .action(lazily(async () => (await import('./commands/compare.js')).paperCommand));

const compare = program
  .command('compare')
  .description('compare agents on the same seeds, and write a report')
  .option(
    '--env <ID|FILE>',
    'an environment, or a suite: wild, suite, field, classic, traffic or drifting; repeats',
    repeated,
  )
  .requiredOption(
    '--agent <ID|FILE>',
    'an agent; repeats. Options and lists follow it: r-gp-ucb:period=50,100',
    repeated,
  )
  .option('--label <TEXT>', 'the name of the --agent before it; if there is none without a name, of the --env')
  .option('--env-label <TEXT>', 'the name of the --env or --data before it')
  .option('--math', 'read $…$ in labels as TeX')
  .option('--pdf <WIDTH>', 'also write each figure as a PDF of this width, such as 84mm')
  .option('--tune <N>', 'race each sweep on other seeds, N of them at first; rivals bring their own lists', number)
  .option('--axis <KIND>', "the figures' axis of regret: auto, linear or log");
const labels = followLabels(withWorldFlags(withRunFlags(compare)));
compare.action(async (flags) => {
  delete flags.label;
  delete flags.envLabel;
  process.exitCode = await (await import('./commands/compare.js')).compareCommand({ ...flags, labels });
});

const probe = program
  .command('probe')
  .description('find the worlds in which an agent fails, and shrink each to its simplest')
  .argument('<AGENT>', 'an id or a file, with any options')
  .option('--against <ID|FILE>', 'a rival; repeats (default: auto, and thompson with and without a discount)', repeated)
  .option('--env <ID>', 'wild-v0, with any traits that are to stay, as in wild-v0:reward=clicks', once)
  .option('--episodes <N>', 'the most episodes to play', number, 2000)
  .option(
    '--playground <URL>',
    "the playground's address, for the page's links (default: that of npm run docs:serve)",
    once,
  )
  .option('--seed <N>', 'decides the settings and their seeds', number, 0);
withRunnerFlags(probe, 5).action(lazily(async () => (await import('./commands/probe.js')).probeCommand));

const run = program
  .command('run')
  .description('play one episode on this thread, and print a CSV row for each step')
  .option('--env <ID|FILE>', 'the environment', once)
  .requiredOption('--agent <ID|FILE>', 'the agent', once)
  .option('--seed <N>', 'the seed', number, 0)
  .option('--out <DIR>', 'a folder for a picture of the episode')
  .option('--timeout <SECONDS>', 'how long to wait for a promise or for Python (default: no limit)', number)
  .option('--json', 'print one JSON document');
withWorldFlags(run).action(lazily(async () => (await import('./commands/run.js')).runCommand));

program
  .command('check')
  .description('check the agent or environment in a .ts, .js, .mjs or .py file')
  .argument('<FILE>')
  .option('--timeout <SECONDS>', 'how long a few episodes may take', number, 60)
  .option('--json', 'print one JSON document')
  .action(lazily(async () => (await import('./commands/check.js')).checkCommand));

program
  .command('docs')
  .description("write the API pages of your own agent's or environment's module, with TypeDoc")
  .argument('<FILE>')
  .option('--out <DIR>', 'the folder for the pages', 'driftgym-results/docs')
  .action(async (path, flags) => console.log((await import('#lab')).documentFile(path, flags)));

program
  .command('host')
  .description('let another program step an environment, through lines of JSON')
  .requiredOption('--env <ID|FILE>', 'the environment', once)
  .action(lazily(async () => (await import('./commands/host.js')).hostCommand));

const detect = program
  .command('detect')
  .description('find when a series, or the relation between x and y, changed')
  .argument('<FILE>', 'CSV, JSON lines, .gz or .xlsx; or - for standard input')
  .option('--y <COLUMN>', 'the metric (default: the only column of numbers)', once)
  .option('--x <COLUMN>', 'a number or a category that y depends on; repeats', repeated)
  .option('--time <COLUMN>', 'the time, or none (default: the column that looks so)', once)
  .option('--period <ROWS>', "a rhythm's length, or 0 for none (default: it is looked for)", number)
  .option('--level <P>', 'the chance of a false alarm', number, 0.05)
  .option('--by <COLUMN>', "the column that names each row's series, such as the test", once)
  .option('--label <COLUMN>', 'a column to print with each change, such as the commit', once)
  .option('--fail-on <DIRECTION>', 'exit with 1 on a change: rise, fall, any, or worse by its unit', once)
  .option('--min-change <PERCENT>', 'a smaller change is listed, and does not fail', number, 0.1)
  .option('--accept <LABEL>', 'a change that fails no more, by its label or time, or GROUP@LABEL; repeats', repeated)
  .option('--out <DIR>', 'the folder for the page and the plot', 'driftgym-results/detect')
  .option('--json', 'print one JSON document');
withFileFlags(detect).action(lazily(async () => (await import('./commands/detect.js')).detectCommand));

const evaluate = program
  .command('evaluate')
  .description('estimate from a log of decisions what other policies would have earned')
  .argument('<LOG>', "a tuner's own log, CSV, JSON lines, .gz or .xlsx; or - for standard input")
  .option('--action <COLUMN>', 'what was chosen; several take commas', once)
  .option('--reward <COLUMN>', 'what came of it', once)
  .option('--probability <COLUMN>', 'the chance with which that action was chosen', once)
  .option('--uniform', 'state that every choice was equally likely, in a log with no probabilities')
  .option('--context <COLUMN...>', 'what was known before the choice; repeats')
  .option('--time <COLUMN>', 'the time, or none (default: the column that looks so)', once)
  .option('--agent <ID|FILE>', 'an agent to score; repeats', repeated)
  .option('--unit <COLUMN>', 'the visitor, whose rows belong together, or none (default: a usual name)', once)
  .option('--minimize', 'the rewards are costs')
  .option('--maximize', "state that a column with a cost's name is to be made large")
  .option('--blank <VALUE>', 'what an empty reward is worth (default: it is unknown)', number)
  .option('--bounds <LOW,HIGH>', 'the rewards that are possible (default: those in the log)', (text) =>
    text.split(',').map(number),
  )
  .option('--seed <N>', "the agents' seed", number, 0)
  .option('--out <DIR>', 'the folder for the page', 'driftgym-results/evaluate')
  .option('--json', 'print one JSON document');
withFileFlags(evaluate).action(lazily(async () => (await import('./commands/evaluate.js')).evaluateCommand));

program
  .command('serve')
  .description('put tuners behind HTTP, with OpenFeature, metrics and a dashboard')
  .argument('<FILE>', 'tuners.json, or a .ts or .js module')
  .option('--store <FOLDER|URL>', 'a folder for the journals, or redis://HOST:PORT', 'driftgym-tuners')
  .option('--port <N>', 'the port, or 0 for a free one', number, 8787)
  .option('--host <HOST>', 'the address to listen on; any but loopback needs DRIFTGYM_TOKEN', '127.0.0.1')
  .option('--allow-host <NAME>', "on loopback, another name for the Host header, such as a proxy's; repeats", repeated)
  .action(lazily(async () => (await import('./commands/serve.js')).serveCommand));

storeCommand('status', "print a stored tuner's warnings, gain, choices and changes")
  .option('--out <DIR>', 'a folder for a page with plots')
  .option('--json', 'print one JSON document')
  .action(lazily(async () => (await import('./commands/status.js')).statusCommand));

storeCommand('pin', 'make a stored tuner serve one choice to everyone, in every process')
  .argument('[SETTING=VALUE...]', 'a value for each setting')
  .option('--off', 'lift the pin')
  .option('--json', 'print one JSON document')
  .action(lazily(async () => (await import('./commands/pin.js')).pinCommand));

storeCommand('export', "print a stored tuner's snapshot").action(
  lazily(async () => (await import('./commands/backups.js')).exportCommand),
);

storeCommand('import', 'replace a stored tuner by a snapshot, in every process')
  .argument('<FILE>', 'what export printed, or - for standard input')
  .option('--yes', 'give up what the store holds')
  .action(lazily(async () => (await import('./commands/backups.js')).importCommand));

storeCommand('reset', 'empty a stored tuner, in every process')
  .option('--yes', 'give up what the store holds')
  .action(lazily(async () => (await import('./commands/backups.js')).resetCommand));

program
  .command('list')
  .description('describe every environment and agent, with their options')
  .option('--json', 'print one JSON document')
  .action(lazily(async () => (await import('./commands/list.js')).listCommand));

program
  .command('worker')
  .description('play episodes from a queue')
  .requiredOption('--queue <URL>', 'redis://HOST:PORT')
  .option('--workers <N>', 'threads (default: one for each core)', number)
  .option('--agent <FILE>', "an agent's module that it may run; repeats", repeated)
  .option('--env <FILE>', "an environment's module that it may run; repeats", repeated)
  .option('--data <FILE>', 'a table that it may replay', once)
  .option('--arms <FILE>', "the coordinates of the table's arms", once)
  .action(lazily(async () => (await import('./commands/worker.js')).workerCommand));

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    console.error(`error: ${withoutPasswords(error instanceof Error ? error.message : String(error))}`);
    process.exitCode = error instanceof Error && error.name === 'InputError' ? 2 : 1;
  }
}
