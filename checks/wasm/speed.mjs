// Times the builds of speed.rs that the arguments name, as `TITLE=FILE`, and prints a table.
import { readFileSync } from "node:fs";

const WORK = [
    ["encrypt_blocks, 16 KiB", 0, 16384],
    ["decrypt_blocks, 16 KiB", 1, 16384],
    ["Gcm, 16 KiB", 2, 16384],
    ["Gcm, 64 bytes", 2, 64],
];
const TURNS = 60;

/** The least nanoseconds for one call of each side. They take turns, so that both meet the same noise. */
function bestTimes(/** @type {Function[]} */ sides, /** @type {number} */ work, /** @type {number} */ len) {
    // Some milliseconds a sample, so that setting up the key counts for under 1%.
    const calls = Math.ceil(400_000 / (len + 128));
    const best = sides.map(() => Infinity);
    for (let turn = 0; turn < TURNS; turn++) {
        sides.forEach((side, n) => {
            const start = process.hrtime.bigint();
            side(work, len, calls);
            best[n] = Math.min(best[n], Number(process.hrtime.bigint() - start) / calls);
        });
    }
    return best;
}

console.log(`node ${process.version}\n\n| build | work | ours | peer | ratio |\n|---|---|--:|--:|--:|`);
for (const [title, file] of process.argv.slice(2).map((argument) => argument.split("="))) {
    const { exports } = (await WebAssembly.instantiate(readFileSync(file))).instance;
    for (const [name, work, len] of WORK) {
        const [ours, peer] = bestTimes([exports.ours, exports.peer], work, len);
        const speed = (time) => (len > 64 ? `${((1e3 * len) / time).toFixed(0)} MB/s` : `${time.toFixed(0)} ns`);
        console.log(`| ${title} | ${name} | ${speed(ours)} | ${speed(peer)} | ${(peer / ours).toFixed(2)}× |`);
    }
}
