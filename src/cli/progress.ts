import { duration } from "../text/words.js";

/** Milliseconds. Shorter work shows no progress at all. */
const QUIET = 1000;
const BETWEEN_BARS = 100;
const BETWEEN_LINES = 10_000;

/** Progress on standard error: a bar on a terminal, and otherwise a line now and then. */
export class Progress {
  private readonly began = performance.now();
  private due = process.stderr.isTTY ? QUIET : BETWEEN_LINES;
  private isDrawn = false;
  /** The pace is measured from the older one, so that a slow start or a resumed one is soon forgotten. */
  private readings: { elapsed: number; fraction: number }[] = [];

  /** `fraction` runs up to 1. Cheap enough to call often. */
  update(fraction: number, note = ""): void {
    const elapsed = performance.now() - this.began;
    if (elapsed >= 1.5 * (this.readings.at(-1)?.elapsed ?? 0))
      this.readings = [...this.readings.slice(-1), { elapsed, fraction }];
    if (elapsed < this.due) return;
    const [since] = this.readings;
    const { isTTY, columns } = process.stderr;
    this.due = elapsed + (isTTY ? BETWEEN_BARS : Math.max(BETWEEN_LINES, elapsed / 4));
    const seconds = ((elapsed - since.elapsed) / 1000) * ((1 - fraction) / (fraction - since.fraction));
    const left = seconds > 0 && seconds < Infinity ? `${duration(Math.ceil(seconds))} left` : "";
    const text = [`${Math.floor(100 * fraction)}%`, note, left].filter(Boolean).join("  ");
    const bar = "█".repeat(Math.round(24 * Math.min(1, Math.max(0, fraction)))).padEnd(24, "░");
    process.stderr.write(isTTY ? `\r${`${bar} ${text}`.slice(0, (columns || 80) - 1)}\x1b[K` : `${text}\n`);
    this.isDrawn = isTTY;
  }

  /** Takes the bar away. Call it before printing anything else. */
  clear(): void {
    if (this.isDrawn) process.stderr.write("\r\x1b[K");
    this.isDrawn = false;
  }
}
