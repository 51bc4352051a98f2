#!/usr/bin/env node
// Stands in for `z3 -in`: SMT-LIB commands come from standard input, and the
// replies go to standard output. Arguments are ignored.

import { createInterface } from "node:readline";
import { init } from "z3-solver";

// The binding copies a string onto the WebAssembly stack, and its asynchronous
// call reads it after that frame is gone. So the text goes on the heap.
const { Z3, em } = await init();
const context = Z3.mk_context(Z3.mk_config());

/** @param {string} commands */
function evaluate(commands) {
  const bytes = Buffer.from(commands + "\0");
  const text = em._malloc(bytes.length);
  em.HEAPU8.set(bytes, text);
  try {
    return em.ccall("Z3_eval_smtlib2_string", "string", ["number", "number"], [context, text]);
  } finally {
    em._free(text);
  }
}

// impexc ends each request with an echo, and waits for it.
let request = "";
for await (const line of createInterface({ input: process.stdin })) {
  request += line + "\n";
  if (/\(echo "[^"]*"\)$/.test(line)) {
    process.stdout.write(evaluate(request));
    request = "";
  }
}
process.stdout.write(evaluate(request), () => process.exit());
