// Builds the page that impexc embeds. With --check, only says whether it is current.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";

const folder = "../cmd/impexc/internal/playground/page";
const mark = "Code generated from web/ by make web. DO NOT EDIT.";

const bundle = await build({
  entryPoints: { app: "src/main.ts" },
  outdir: folder,
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  lineLimit: 500,
  banner: { js: `// ${mark}\n// The licences of the libraries in this file are in licences.txt.`, css: `/* ${mark} */` },
  metafile: true,
  write: false,
});

const files = new Map(bundle.outputFiles.map((file) => [basename(file.path), file.text]));
for (const name of readdirSync("static")) {
  files.set(name, `${readFileSync(`static/${name}`, "utf8")}<!-- ${mark} -->\n`);
}
const libraries = new Set(
  Object.keys(bundle.metafile.inputs).flatMap((path) => path.match(/.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []),
);
const licences = [...libraries].sort().map((library) => {
  const { name, version } = JSON.parse(readFileSync(`${library}/package.json`, "utf8"));
  return `==== ${name} ${version} ====\n\n${readFileSync(`${library}/LICENSE`, "utf8").trim()}\n`;
});
files.set("licences.txt", [`${mark}\nThe playground's app.js contains these libraries.\n`, ...licences].join("\n"));

if (process.argv.includes("--check")) {
  const present = readdirSync(folder);
  if (present.length !== files.size || present.some((name) => readFileSync(`${folder}/${name}`, "utf8") !== files.get(name))) {
    console.error("The playground's bundle is out of date. Run make web, and commit the result.");
    process.exit(1);
  }
} else {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  for (const [name, text] of files) writeFileSync(`${folder}/${name}`, text);
}
