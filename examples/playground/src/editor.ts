import starter from './starter.js?raw';

const KEY = 'driftgym-agent';

/** A browser may refuse storage, and the editor works without it. */
function withStorage<Value>(use: (storage: Storage) => Value): Value | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

/** The code stays in this browser and out of the address, so that no link can run another's code. */
export function setUpEditor(form: HTMLFormElement, run: () => void): HTMLTextAreaElement {
  const code = form.querySelector('textarea') as HTMLTextAreaElement;
  code.value = withStorage((storage) => storage.getItem(KEY)) ?? starter;
  code.addEventListener('input', () => withStorage((storage) => storage.setItem(KEY, code.value)));
  code.addEventListener('keydown', ({ key, ctrlKey, metaKey }) => key === 'Enter' && (ctrlKey || metaKey) && run());
  form.addEventListener('submit', (event) => (event.preventDefault(), run()));
  return code;
}
