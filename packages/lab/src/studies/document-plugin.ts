// TypeDoc loads this while it documents a user's file.
import { basename, extname } from 'node:path';
import { mathmlOf } from '#pages/maths';
import type { Application, Context, DeclarationReflection } from 'typedoc';

/** As in Pandoc, a formula has no space inside its dollar signs and no digit after them, so prices stay text. */
const FORMULA = /\$\$([^$]+)\$\$|(?<!\\)\$(\S(?:[^$]*?\S)??)\$(?!\d)/g;

function withMathml(text: string): string {
  return text.replace(FORMULA, (_, shown?: string, inline?: string) =>
    mathmlOf(shown ?? inline ?? '', shown !== undefined)
      // The comment is read as Markdown next.
      .replace(/[*_`\\[\]|~\n]/g, (sign) => `&#${sign.charCodeAt(0)};`),
  );
}

export function load({ converter }: Application): void {
  converter.on('createDeclaration', (context: Context, reflection: DeclarationReflection) => {
    if (reflection.name !== 'default') return;
    const declaration = context.getSymbolFromReflection(reflection)?.declarations?.[0];
    const file = declaration?.getSourceFile().fileName ?? 'default';
    reflection.name =
      (declaration as { name?: { text: string } } | undefined)?.name?.text ?? basename(file, extname(file));
  });
  converter.on('resolveEnd', ({ project }: Context) => {
    for (const { comment } of Object.values(project.reflections))
      for (const part of comment ? [...comment.summary, ...comment.blockTags.flatMap(({ content }) => content)] : [])
        if (part.kind === 'text') part.text = withMathml(part.text);
  });
}
