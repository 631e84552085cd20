// Quantities as a message gives them.

export const counted = (count: number, thing: string): string =>
  `${count.toLocaleString("en")} ${thing}${count === 1 ? "" : "s"}`;

export function duration(seconds: number): string {
  const units = { days: 2 * 86400, h: 2 * 3600, min: 2 * 60 };
  const [unit, least] = Object.entries(units).find(([, least]) => seconds >= least) ?? [];
  if (least) return `${Number(((2 * seconds) / least).toPrecision(2))} ${unit}`;
  return seconds < 1 ? `${Number((1000 * seconds).toPrecision(3))} ms` : `${Number(seconds.toPrecision(3))} s`;
}
