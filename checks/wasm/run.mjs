// Runs a Rust program built for wasm32-unknown-unknown, where a panic is a trap and prints nothing.
import { readFileSync } from "node:fs";

// The failing check is far down the stack, below the frames of the panic.
Error.stackTraceLimit = 50;

const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]));
try {
    instance.exports.main(0, 0);
    console.log(`passed in node ${process.version}`);
} catch (error) {
    const check = error.stack.match(/\dknown_answers\d+([a-z_]+)/)?.[1];
    console.log(check ? `FAILED: ${check}` : error.stack);
    process.exitCode = 1;
}
