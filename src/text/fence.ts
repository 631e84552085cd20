import { InputError } from "../errors.js";

/** A code block of CommonMark, as one is copied from a chat or a README. */
const BLOCK = /^[ \t]*(`{3,}|~~~(?!~))[^`\r\n]*$([^]*?)^[ \t]*\1[ \t]*$/gm;

export const opensFence = (text: string): boolean => /^[ \t]*(```|~~~)/m.test(text);

/** Splits a text that has a Markdown fence into what is inside, on its own line numbers, and the prose around it. */
export function unfence(text: string, origin: string): { inside: string; outside: string } {
  const [block, second] = text.matchAll(BLOCK);
  const before = text.slice(0, block?.index);
  // A program may quote a fence in a comment.
  if (!block || before.lastIndexOf("/*") > before.lastIndexOf("*/")) return { inside: text, outside: "" };
  if (second) throw new InputError(`${origin} has several blocks between ${block[1]} lines. Keep one.`);
  return {
    inside: before.replace(/[^\r\n]/g, "") + block[2],
    outside: before + block[0].replace(/[^\r\n]/g, "") + text.slice(block.index + block[0].length),
  };
}
