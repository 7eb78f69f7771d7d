// The names that say what a row or a column is, in the commoner languages of spreadsheets.

export const foldName = (name: string): string => name.trim().normalize('NFC').toLowerCase();

const wordIn = (words: string): RegExp => new RegExp(`(?<![\\p{L}])(?:${words})(?![\\p{L}])`, 'iu');
const TOTALS =
  '(?:grand|sub)?tota(?:ls?|le|al|lt)|(?:gesamt|zwischen)?summe|(?:ins)?gesamt|overall|итого|всего|合计|合計|总计';

export const TOTAL: RegExp = wordIn(TOTALS);
/** These also make good names for arms, so they count only where a time or a number should stand. */
export const SUMMARY: RegExp = wordIn(
  `${TOTALS}|sum|suma|somme|all|average|avg|mean|median|mittelwert|durchschnitt|moyenne|promedio|min|max|minimum|maximum|count|std|stdev`,
);
export const REMARK: RegExp = wordIn(
  'notes?|comments?|remarks?|footnotes?|description|status|flag|source|bemerkung(?:en)?|kommentar',
);

export const TIME: RegExp =
  /^(time|date|date.?time|time.?stamp|step|time.?step|datum|zeit|fecha)$|^(date|time)[ _(]|[ _](date|time)$|_at$/;
export const COUNT_OF_TIME: RegExp = /^(t|ts|period|round|epoch|iteration|trial)$/;
export const CALENDAR = {
  year: /^((fiscal|calendar)[ _]?)?(year|yr|fy|jahr|année|año|ano|anno|jaar|rok|год)$/,
  quarter: /^(quarter|qtr|quartal|trimestre|kwartaal|квартал)$/,
  month: /^(month|monat|mois|mes|mês|mese|maand|месяц)$/,
  week: /^(week|wk|woche|kw|semaine|semana)$/,
  day: /^(day|tag|jour|día|dia)$/,
  hour: /^(hour|stunde|heure|hora)$/,
  minute: /^minute$/,
};
export type CalendarUnit = keyof typeof CALENDAR;

export const unitNamed = (name: string): CalendarUnit | undefined =>
  (Object.keys(CALENDAR) as CalendarUnit[]).find((unit) => CALENDAR[unit].test(foldName(name)));

export const ARM: RegExp = /^(arm|action|option|variant|variable|station|sensor|name|key)([ _]?(id|name))?$/;
/** Likely arms too, where they hold text. */
export const CHOICE: RegExp =
  /^(shop|store|product|item|site|region|model|treatment|group|policy|choice|chosen|played|channel|campaign|ad|server)([ _]?(id|name))?$/;
export const TARGET: RegExp = /^(label|class|target)$/;
