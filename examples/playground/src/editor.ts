import { javascript } from '@codemirror/lang-javascript';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { Prec } from '@codemirror/state';
import { keymap } from '@codemirror/view';
import { EditorView, basicSetup } from 'codemirror';
import { compile, slipInWords } from './compile.js';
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

export interface Editor {
  /** It stays in this browser and out of the address, so that no link can run another's code. */
  source(): string;
  /** Shows a problem beneath the code, and marks the line that it names. */
  report(problem: string): void;
}

export function setUpEditor(
  form: HTMLFormElement,
  { run, onRestore }: Record<'run' | 'onRestore', () => void>,
): Editor {
  const note = form.querySelector('#slip') as HTMLElement;
  const source = (): string => view.state.doc.toString();
  function report(problem: string): void {
    note.textContent = problem;
    const { doc } = view.state;
    const number = Number(/\(line (\d+)\)$/.exec(problem)?.[1] ?? 0);
    const line = number > 0 && number <= doc.lines ? doc.line(number) : undefined;
    const from = line ? line.to - line.text.trimStart().length : 0;
    view.dispatch(setDiagnostics(view.state, line ? [{ from, to: line.to, severity: 'error', message: problem }] : []));
    if (problem) note.scrollIntoView({ block: 'nearest' });
    if (line) view.dispatch({ selection: { anchor: from }, scrollIntoView: true });
  }
  function submit(): boolean {
    const { slip } = compile(source());
    report(slip ? slipInWords(slip) : '');
    if (slip) view.focus();
    else run();
    return true;
  }
  const view = new EditorView({
    doc: withStorage((storage) => storage.getItem(KEY)) ?? starter,
    parent: form.querySelector('#code') as HTMLElement,
    extensions: [
      basicSetup,
      javascript({ typescript: true }),
      lintGutter(),
      Prec.high(keymap.of(['Ctrl-Enter', 'Mod-Enter'].map((key) => ({ key, run: submit })))),
      EditorView.contentAttributes.of({ 'aria-label': "Your agent's code" }),
      EditorView.updateListener.of(
        ({ docChanged }) => docChanged && withStorage((storage) => storage.setItem(KEY, source())),
      ),
    ],
  });
  form.addEventListener('submit', (event) => (event.preventDefault(), submit()));
  form.querySelector('#restore')?.addEventListener('click', () => {
    // It is an edit like any other, so Ctrl+Z brings the visitor's own code back.
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: starter } });
    report('');
    onRestore();
  });
  return { source, report };
}
