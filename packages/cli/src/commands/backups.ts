import { InputError } from '#core';
import { exportTuner, importTuner, resetTuner, type ImportOptions } from '#store';
import { readJson } from '#tables';

interface Flags {
  readonly name?: string;
  readonly yes?: boolean;
}

function requireConsent(command: string, { yes }: Flags): void {
  if (!yes)
    throw new InputError(
      `${command} replaces all that the tuner has learned, in every running process. To go ahead, add --yes. To keep a copy first, use driftgym export.`,
    );
}

export async function exportCommand(store: string, { name }: Flags): Promise<number> {
  console.log(JSON.stringify(await exportTuner({ store, name })));
  return 0;
}

export async function importCommand(store: string, path: string, flags: Flags): Promise<number> {
  requireConsent('import', flags);
  await importTuner({ store, name: flags.name, snapshot: readJson(path) as ImportOptions['snapshot'] });
  console.log("The tuner is now the snapshot, with the snapshot's rules and pin.");
  return 0;
}

export async function resetCommand(store: string, flags: Flags): Promise<number> {
  requireConsent('reset', flags);
  await resetTuner({ store, name: flags.name });
  console.log('The tuner is now empty. It has its settings and rules, and no pin.');
  return 0;
}
