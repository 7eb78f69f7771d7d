import { checkFile } from '#lab';
import { printable } from '#pages';

export async function checkCommand(
  path: string,
  { json, timeout }: { json?: boolean; timeout?: number },
): Promise<number> {
  const result = await checkFile(path, { timeout });
  const { kind, ok, findings } = result;
  const verdict = ok
    ? `the ${kind} passes every check.`
    : `the ${kind} has ${findings.length} problem${findings.length === 1 ? '' : 's'}.`;
  const lines = [
    `${path}: ${verdict}`,
    ...findings.flatMap(({ rule, message, remedy }) => ['', `${rule}: ${message}`, `  To mend it: ${remedy}`]),
  ];
  console.log(json ? JSON.stringify(result) : lines.map(printable).join('\n'));
  return ok ? 0 : 1;
}
