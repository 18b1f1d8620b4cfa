import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";

const PACKAGE = join(import.meta.dirname, "../..");

function run(cwd: string, program: string, ...args: string[]): string {
  const { status, stdout, stderr } = spawnSync(program, args, { cwd, encoding: "utf8" });
  assert.equal(status, 0, `${program} ${args.join(" ")}\n${stdout}${stderr}`);
  return stdout;
}

function blocks(language: string): string {
  const manual = readFileSync(join(PACKAGE, "../../docs/guides/client.md"), "utf8").replaceAll(
    "\r\n",
    "\n",
  );
  const found = [...manual.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\`$`, "gms"))];
  assert(found.length > 0, `the manual has no ${language} block`);
  return found.map(([, code]) => code).join("");
}

test("the tarball, installed outside the checkout, compiles and runs the manual", (t) => {
  const project = mkdtempSync(join(tmpdir(), "subkey-dapp-"));
  t.after(() => {
    rmSync(project, { recursive: true });
  });
  run(PACKAGE, "npm", "pack", "--pack-destination", project);
  const [tarball] = readdirSync(project);
  assert(tarball);
  writeFileSync(join(project, "package.json"), '{"type":"module"}');
  run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", `./${tarball}`);

  writeFileSync(join(project, "manual.ts"), blocks("ts"));
  const tools = join(PACKAGE, "node_modules");
  const compilerOptions = {
    strict: true,
    skipLibCheck: true,
    module: "NodeNext",
    target: "ES2022",
    typeRoots: [join(tools, "@types")],
    types: ["node"],
  };
  writeFileSync(join(project, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  run(project, process.execPath, join(tools, "typescript/bin/tsc"));
  assert.equal(run(project, process.execPath, "manual.js"), blocks("text"));
});
