import { InputError, show } from '#core';
import { printable } from '#pages';
import { pinTuner } from '#store';

function settingsOf(pairs: readonly string[]): Record<string, string> {
  const entries = pairs.map((pair) => {
    const at = pair.indexOf('=');
    if (at < 1) throw new InputError(`pin: write each setting as SETTING=VALUE, got ${show(pair)}`);
    return [pair.slice(0, at), pair.slice(at + 1)];
  });
  const twice = entries.find(([name], i) => entries.findIndex(([other]) => other === name) < i);
  if (twice) throw new InputError(`pin: the setting ${show(twice[0])} is given twice`);
  return Object.fromEntries(entries);
}

export async function pinCommand(
  store: string,
  pairs: readonly string[],
  { name, off, json }: { name?: string; off?: boolean; json?: boolean },
): Promise<number> {
  if (pairs.length > 0 === Boolean(off))
    throw new InputError('pin takes SETTING=VALUE for each setting, or else --off');
  const pin = await pinTuner({ store, name, settings: off ? null : settingsOf(pairs) });
  const shown = Object.entries(pin ?? {}).map(([setting, value]) => `${setting}=${value}`);
  console.log(
    json
      ? JSON.stringify({ formatVersion: 1, pin })
      : printable(
          pin
            ? `Everyone now gets ${shown.join(' ')}. To go on tuning, use --off.`
            : 'The pin is off, and tuning goes on.',
        ),
  );
  return 0;
}
