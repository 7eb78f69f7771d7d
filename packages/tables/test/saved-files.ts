// One table, saved in the ways that people save theirs.
import { gzipSync } from 'node:zlib';
import { strToU8, zipSync } from 'fflate';
import iconv from 'iconv-lite';

const sumOf = (values) => Number(values.reduce((sum, value) => sum + value, 0).toFixed(2));
const two = (number) => String(number).padStart(2, '0');

export const TIMES = {
  none: [[], () => []],
  iso: [['date'], (i) => [new Date(Date.UTC(2025, 0, 20 + i)).toISOString().slice(0, 10)]],
  dotted: [['Datum'], (i) => [`${two(1 + ((19 + i) % 28))}.${two(1 + Math.floor((19 + i) / 28))}.2025`]],
  quarters: [['when'], (i) => [`Q${1 + (i % 4)} ${2019 + (i >> 2)}`]],
  parts: [['Year', 'Quarter'], (i) => [2019 + (i >> 2), 1 + (i % 4)]],
  foreignParts: [['vuosi', 'kk'], (i) => [2019 + Math.floor((i + 9) / 12), 1 + ((i + 9) % 12)]],
  months: [['year', 'month'], (i) => [2019 + (i >> 2), ['Jan', 'Apr', 'Jul', 'Oct'][i % 4]]],
  steps: [['step'], (i) => [i + 1]],
};

export const NUMBERS = {
  plain: (text) => text,
  dollars: (text) => text.replace(/\d/, '$$$&'),
  euros: (text) => `${text} €`,
  accounting: (text) => (text.startsWith('-') ? `(£${text.slice(1)})` : `£${text}`),
  percent: (text, value, comma) => `${Math.round(100 * value)}${comma},0%`.replace(`${comma},`, comma),
};

/** A cell that is a number is stored as one, and `{ xml }` as it stands, with the style of a date if `isDate`. */
export function workbook(sheets, properties = '') {
  const escaped = (text) => String(text).replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  const cell = (value, place) => {
    if (value.xml) return `<c r="${place}"${value.isDate ? ' s="1"' : ''}>${value.xml}</c>`;
    if (typeof value === 'number') return `<c r="${place}"><v>${value}</v></c>`;
    if (String(value).startsWith('#')) return `<c r="${place}" t="e"><v>${value}</v></c>`;
    return `<c r="${place}" t="inlineStr"><is><t>${escaped(value)}</t></is></c>`;
  };
  const row = (cells, r) =>
    `<row r="${r + 1}">${cells.map((value, c) => cell(value, String.fromCharCode(65 + c) + (r + 1))).join('')}</row>`;
  const each = (write) =>
    Object.keys(sheets)
      .map((name, i) => write(name, i + 1))
      .join('');
  const relations = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const parts = {
    'xl/workbook.xml': `<workbook xmlns:r="${relations}">${properties}<sheets>${each((name, i) => `<sheet name="${name}" sheetId="${i}" r:id="r${i}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((_, i) => `<Relationship Id="r${i}" Type="${relations}/worksheet" Target="worksheets/sheet${i}.xml"/>`)}<Relationship Id="s" Type="${relations}/styles" Target="styles.xml"/></Relationships>`,
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
    ...Object.fromEntries(
      Object.values(sheets).map((rows, i) => [
        `xl/worksheets/sheet${i + 1}.xml`,
        `<worksheet><sheetData>${rows.map(row).join('')}</sheetData></worksheet>`,
      ]),
    ),
  };
  return Buffer.from(zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)]))));
}

function rowsOf({ names, values }, form) {
  const [timeNames, timeOf] = TIMES[form.time];
  const mark = form.delimiter === ';' ? ',' : '.';
  const cell = (value) =>
    value === null ? form.gap : NUMBERS[form.numbers](value.toFixed(2).replace('.', mark), value, mark);
  const order = [...values.keys()];
  if (form.newestFirst && timeNames.length > 0) order.reverse();
  const [arms, rows] = form.totalColumn
    ? [[...names, form.totalColumn], values.map((row) => [...row, sumOf(row)])]
    : [names, values];
  const totalled = (cells) => [...timeNames.map((_, i) => (i === 0 ? form.totalRow : '')), ...cells];
  if (form.long && timeNames.length > 0) {
    const spelt = (name, i) =>
      form.spellings && i % 3 === 1
        ? ` ${name.toUpperCase()}`.normalize(form.encoding === 'utf-8' ? 'NFD' : 'NFC')
        : name;
    const body = order.flatMap((i) =>
      arms.map((name, arm) => [...timeOf(i), spelt(name, order.indexOf(i)), cell(rows[i][arm])]),
    );
    return [
      [...timeNames, 'place', 'sales'],
      ...body,
      ...(form.totalRow === null ? [] : [totalled(['', cell(sumOf(rows.flat()))])]),
    ];
  }
  const body = order.map((i) => [...timeOf(i), ...rows[i].map(cell)]);
  if (form.totalRow !== null)
    body.splice(
      form.totalFirst ? 0 : body.length,
      0,
      totalled(arms.map((_, arm) => cell(sumOf(rows.map((row) => row[arm]))))),
    );
  return [[...timeNames, ...arms], ...body];
}

export function saved(table, form) {
  let rows = rowsOf(table, form);
  if (form.remarks)
    rows = rows.map((row, i) => [...row, i === 0 ? form.remarks : i % 4 === 2 ? 'storm, closed at 3' : '']);
  if (form.container === 'jsonl')
    return Buffer.from(
      rows
        .slice(1)
        .map((row) => JSON.stringify(Object.fromEntries(row.map((cell, i) => [rows[0][i], cell]))))
        .join('\n'),
    );
  rows = [
    ...(form.title ? [['Sales by place'], []] : []),
    ...rows,
    ...(form.footnotes ? [[], ['Source: our tills', ' 2025'], ['* provisional']] : []),
  ];
  const quoted = (cell) => (String(cell).includes(form.delimiter) ? `"${cell}"` : cell);
  const lines = rows.map((row) => row.map(quoted).join(form.delimiter));
  if (form.strayQuote) [lines[4], lines[6]] = [`"${lines[4]}`, lines[6].replace(form.delimiter, `"${form.delimiter}`)];
  const bytes = iconv.encode(lines.join('\r\n'), form.encoding, { addBOM: form.encoding === 'utf-16le' });
  return form.container === 'gzip' ? gzipSync(bytes) : bytes;
}
