// Opcodes (WebAssembly Core Specification 2.0, section 5.4). None is relaxed SIMD, so all machines give the same bits.
import type { Operator } from "../../ir/code.js";
import { integer } from "./module.js";

export type Instruction = readonly number[];

const simd = (opcode: number): Instruction => (opcode < 128 ? [0xfd, opcode] : [0xfd, opcode, 1]);

export const local = (index: number): Instruction => [0x20, ...integer(index)];
export const setLocal = (index: number): Instruction => [0x21, ...integer(index)];
export const whole = (value: number): Instruction => [0x41, ...integer(value)];
export const call = (index: number): Instruction => [0x10, ...integer(index)];

const scratch = new Float64Array(2);
const scratchBytes = new Uint8Array(scratch.buffer);

export function double(value: number): Instruction {
  scratch.fill(value);
  return [0x44, ...scratchBytes.subarray(0, 8)];
}

/** This number in both halves of a vector. */
export function constant(value: number): Instruction {
  scratch.fill(value);
  return [0xfd, 0x0c, ...scratchBytes];
}

const memory =
  (...opcode: number[]) =>
  (offset: number): Instruction => [...opcode, 2, ...integer(offset)];

export const loadWhole = memory(0x28);
export const storeWhole = memory(0x36);
export const loadDouble = memory(0x2b);
export const storeDouble = memory(0x39);
export const loadVector = memory(0xfd, 0x00);
export const storeVector = memory(0xfd, 0x0b);
export const loadTwice = memory(0xfd, 0x0a);
export const storeFirst = (offset: number): Instruction => [...memory(0xfd, 0x5b)(offset), 0];

export const half = (index: number): Instruction => [0xfd, 0x21, index];
export const replaceSecond = [0xfd, 0x22, 1];
export const swapHalves = [0xfd, 0x0d, 8, 9, 10, 11, 12, 13, 14, 15, 0, 1, 2, 3, 4, 5, 6, 7];
export const twice = simd(0x14);
export const anyTrue = simd(0x53);
export const toMask = [...whole(-1), 0x6c, ...simd(0x11)];
export const shiftLeft = [0x74];
const toIndex = [0xfc, 0x02];

export const [LOOP, IF, END] = [[0x03, 0x40], [0x04, 0x40], [0x0b]];
export const repeatIf = [0x0d, 0];
export const repeatFromBranch = [0x0c, 1];
export const callKernel = [0x11, 0, 0];

/** Adding this rounds a number to a whole one, and leaves that in the low bits of the sum. */
const ROUNDER = 1.5 * 2 ** 52;
const EXPONENT_BIAS = 1023;
const MANTISSA_BITS = 52;

/** What follows the operands, if they are vectors of reals or masks. */
export const onVectors: Partial<Record<Operator, Instruction>> = {
  "+": simd(0xf0),
  "-": simd(0xf1),
  "*": simd(0xf2),
  "/": simd(0xf3),
  abs: simd(0xec),
  negate: simd(0xed),
  sqrt: simd(0xef),
  floor: simd(0x75),
  smaller: simd(0xf6),
  larger: simd(0xf7),
  "===": simd(0x47),
  "!==": simd(0x48),
  "<": simd(0x49),
  ">": simd(0x4a),
  "<=": simd(0x4b),
  ">=": simd(0x4c),
  "!": simd(0x4d),
  "&&": simd(0x4e),
  "||": simd(0x50),
  select: simd(0x52),
  index: [...half(0), ...toIndex],
  twoTo: [constant(ROUNDER + EXPONENT_BIAS), simd(0xf0), whole(MANTISSA_BITS), simd(0xcb)].flat(),
  exponentOf: [
    ...[whole(MANTISSA_BITS), simd(0xcd), constant(ROUNDER), simd(0x50)],
    ...[constant(ROUNDER + EXPONENT_BIAS), simd(0xf1)],
  ].flat(),
};

/** The same for plain doubles. */
export const onDoubles: Partial<Record<Operator, Instruction>> = {
  "+": [0xa0],
  "-": [0xa1],
  "*": [0xa2],
  "/": [0xa3],
  abs: [0x99],
  negate: [0x9a],
  sqrt: [0x9f],
  floor: [0x9c],
  "===": [0x61],
  "!==": [0x62],
  "<": [0x63],
  ">": [0x64],
  "<=": [0x65],
  ">=": [0x66],
  index: toIndex,
};

/** The same for indices and plain masks. */
export const onIndices: Partial<Record<Operator, Instruction>> = {
  "+": [0x6a],
  "-": [0x6b],
  "*": [0x6c],
  "/": [0x6d],
  "%": [0x6f],
  negate: [...whole(-1), 0x6c],
  "!": [0x45],
  "===": [0x46],
  "!==": [0x47],
  "<": [0x48],
  ">": [0x4a],
  "<=": [0x4c],
  ">=": [0x4e],
  "&&": [0x71],
  "||": [0x72],
  select: [0x1b],
  real: [0xb7],
  mask: [],
};
