import { createRequire } from 'node:module';
import { buffer } from 'node:stream/consumers';
import PDFDocument from 'pdfkit';
import drawSvg from 'svg-to-pdfkit';

/** It is embedded, as publishers require, and has Greek and Cyrillic letters and the signs of maths. */
const fontPath = (): string => createRequire(import.meta.url).resolve('dejavu-fonts-ttf/ttf/DejaVuSans.ttf');

/** One of our own figures as a PDF whose width is so many points, with the characters that its font lacks. */
export async function pdfOf(svg: string, width: number): Promise<{ bytes: Buffer; missing: string[] }> {
  const [across, down] = (/viewBox="0 0 (\S+) (\S+)"/.exec(svg) as RegExpExecArray).slice(1).map(Number);
  const height = (width * down) / across;
  // With a fixed date, the same results give the same bytes.
  const document = new PDFDocument({
    size: [width, height],
    margin: 0,
    font: fontPath(),
    info: { CreationDate: new Date(0) },
  });
  const text = svg
    .replace(/^(<svg[^>]*?) width="\S+" height="\S+"/, '$1')
    // An accent is set at the height of a small letter, where a tall one would hide it.
    .replace(/(?<=[A-ZΑ-Ωbdfhkltβδζθλξ])\p{Mn}(?=[^<>]*<\/(text|tspan)>)/gu, '<tspan baseline-shift="3">$&</tspan>')
    .replaceAll('currentColor', '#000')
    .replace(/(<(?:image|use) [^>]*?)href=/g, '$1xlink:href=');
  drawSvg(document, text, 0, 0, { width, height, assumePt: true, fontCallback: fontPath, warningCallback: () => {} });
  const { font } = (document as unknown as { _font: { font: { hasGlyphForCodePoint(code: number): boolean } } })._font;
  const missing = [...new Set(svg)].filter(
    (one) => one > '~' && !font.hasGlyphForCodePoint(one.codePointAt(0) as number),
  );
  document.end();
  return { bytes: await buffer(document), missing };
}
