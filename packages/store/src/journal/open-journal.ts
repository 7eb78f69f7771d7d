import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, customField, hashText, show, textField } from '#core';
import { FileJournal } from './file-journal.js';
import type { Access, Cursor, Journal } from './journal.js';
import { RedisJournal } from './redis-journal.js';

const MOST_NAME = 200;
/** A checkpoint's draft adds to the name, and file systems take 255 bytes. */
const MOST_FILE_NAME = 120;

export const STORE_FIELDS = {
  store: textField('the store'),
  name: customField<string>(
    "the tuner's name",
    `a text of 1 to ${MOST_NAME} characters`,
    (name) => typeof name === 'string' && name !== '' && name.length <= MOST_NAME && !/\p{Cs}/u.test(name),
  ),
};

/** Any scheme counts, so that another database's URL is refused and not taken for a path. */
export const isUrl = (store: string): boolean => /^\s*(rediss?:|[a-z][a-z0-9+.-]+:\/\/)/i.test(store);

/** Any byte but a letter, a digit, `-` and `_` is percent-encoded, so no name leaves the folder or meets another. */
export function journalName(name: string): string {
  const encoded = encodeURIComponent(name).replace(
    /[!'()*.~]/g,
    (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return `${encoded.length > MOST_FILE_NAME ? `${encoded.slice(0, MOST_FILE_NAME)}.${hashText(name)}` : encoded}.journal`;
}

/** A server's folder has a journal for each name. */
function fileOf(store: string, name: string | undefined): string {
  if (!existsSync(store) || !statSync(store).isDirectory()) return store;
  if (name === undefined) throw new InputError(`${store} is a folder. Give a journal in it, or the tuner's name.`);
  return join(store, journalName(name));
}

/** Opens a file or a URL, and replays all that it holds. */
export async function openJournal(store: string, access: Access, cursor: Cursor): Promise<Journal> {
  const { name } = cursor;
  const journal = isUrl(store)
    ? await RedisJournal.open(store, name ?? 'default', access, cursor)
    : new FileJournal(fileOf(store, name), access, cursor);
  try {
    await journal.catchUp();
    if (name !== undefined && cursor.name !== undefined && name !== cursor.name)
      throw new InputError(
        `${journal.place} holds the tuner ${show(cursor.name)}, not ${show(name)}. Each needs a file of its own.`,
      );
    if (cursor.position === undefined && access !== 'create')
      throw new InputError(
        `${journal.place} ${isUrl(store) ? 'does not exist' : 'holds no tuner'}. A new one needs settings and a goal.`,
      );
    return journal;
  } catch (error) {
    await journal.close();
    throw error;
  }
}
