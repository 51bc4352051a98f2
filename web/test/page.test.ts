import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { address, choose, lit, press, scenario, shows, verdict, write } from "./harness";
// Copy link made it in the release, commit 9edad66, which gave these verdicts. Never make it anew.
import released from "./released-link.json";

/** A link that someone has kept. It must open for ever, so never make it anew. */
const keptLink = "#v1=eJyrVirOLy1KTlWyUipKTUxRqLRWKCjKzCtRiFGqOLS9UsE2RklHoUJBS6FSSUcpM6-gtKRYyUqpwtZMSUepuCQlM0_JSslcqRYATVEWVg";

scenario("the rank example is proved; broken, it has a counterexample to step through", async (page) => {
  await choose(page, "rank.imp");
  await verdict(page, "proved");
  await shows(page, "#verdicts li", /subtract\s*proved/);
  await page.locator(".verdict-gutter .good").first().waitFor();
  await press(page, "Run");
  await shows(page, ".printed", "rank 1 modulo 3");

  await write(page, readFileSync("../examples/rank.imp", "utf8").replace("(a[j] - f * b[j])", "(a[j] + f * b[j])"));
  await press(page, "Verify");
  await verdict(page, "refuted");
  await shows(page, "#verdicts .card", "a round of the loop can make the invariant false");
  await press(page, "Step through");
  await shows(page, "#stepper .event", "the run starts");
  await page.keyboard.press("End");
  await shows(page, "#stepper .event", "violation");
  assert.match(await lit(page, "current"), /^forall i in 0\.\.j/);
  await page.locator(".verdict-gutter .bad").first().waitFor();

  await press(page, "Back");
  await press(page, "Back");
  assert.equal(await lit(page, "current"), "c[j] := (a[j] + f * b[j]) % m");
  assert.deepEqual(await page.locator("#stepper .changed dt").allTextContents(), ["c"]);
  await press(page, "Forward");
  assert.match(await lit(page, "current"), /^for j in/);
});

scenario("a false postcondition gets no tick from a false assertion before it", async (page) => {
  await write(page, "x := 1;\nassert x == 2;\nskip\n{ x == 2 }");
  await verdict(page, "refuted");
  await page.locator(".verdict-gutter .bad").first().waitFor();
  assert.equal(await page.locator(".verdict-gutter .good").count(), 0);
});

scenario("the steps show an exception in flight", async (page) => {
  await choose(page, "wrong/no-rollback.imp");
  await verdict(page, "refuted");
  await press(page, "Step through");
  await shows(page, "#stepper .event", "the run starts");
  for (let i = 0; i < 3; i++) await page.keyboard.press("ArrowRight");
  await shows(page, ".in-flight", "in flight Refused");
  assert.equal(await lit(page, "current"), "throw Refused");
  await page.keyboard.press("Escape");
  assert(await page.locator("#stepper").isHidden());
  assert.equal(await page.locator(":focus").textContent(), "Step through");
});

scenario("terms, conditions and derivations light their source, by pointer and by keyboard", async (page) => {
  await write(page, "// 𝔽₂ ≠ ∅\n{ x ≥ 0 } y := x; z := y + 1 { z > 0 }\ntheorem same: id o lookup(x) === lookup(x)");
  await verdict(page, "proved");
  await page.getByRole("tab", { name: "Term" }).click();
  await page.locator("#term li", { hasText: "c2 = update(z)" }).hover();
  assert.equal(await lit(page, "pointed"), "z := y + 1");

  await page.keyboard.press("ArrowRight");
  await shows(page, "#conditions li", "✓vc1");
  await page.mouse.move(0, 0);
  await page.keyboard.press("Tab");
  await page.keyboard.press("ArrowDown");
  assert.equal(await lit(page, "pointed"), "z > 0");

  await page.getByRole("tab", { name: "Derivation" }).click();
  await page.locator("#derivation li", { hasText: "y := x" }).first().hover();
  assert.equal(await lit(page, "pointed"), "y := x");
  await shows(page, "#derivation .sheet", /theorem same.*proof/);

  await page.getByRole("textbox", { name: "Program" }).focus();
  await page.keyboard.press("Tab");
  assert.equal(await page.locator(":focus").textContent(), "Derivation", "Tab leaves the editor");
});

scenario("an inferred invariant is shown and can be written in; Compare agrees", async (page) => {
  await write(page, "{ n >= 0 } i := 0;\nwhile i < n do i := i + 1 end\n{ i == n }");
  await shows(page, "#editor .inferred", "invariant");
  await page.getByRole("tab", { name: "Conditions" }).click();
  await shows(page, "#conditions .sheet", /Inferred.*invariant i <= n.*✓vc3/);
  await page.getByRole("tab", { name: "Verdicts" }).click();
  await press(page, "Write them in");
  await shows(page, "#editor .syntax-annotation", "invariant");
  await verdict(page, "proved");
  assert.equal(await page.locator("#editor .inferred").count(), 0);
  await press(page, "Compare");
  await shows(page, "#comparison li", /main\s*agree/);
});

scenario("a link of version 1 opens, and a new link carries the program", async (page) => {
  await page.goto(`${address}${keptLink}`);
  await shows(page, "#editor", "read y");
  await press(page, "Run");
  await shows(page, ".printed", "x·y = 42");

  await write(page, 'print "𝔽", x');
  await press(page, "Copy link");
  await shows(page, "#notice", "It holds the program");
  const link = page.url();
  await page.evaluate(() => localStorage.clear());
  const other = await page.context().newPage();
  await other.goto(link);
  await shows(other, "#editor", 'print "𝔽", x');
  await press(other, "Run");
  await shows(other, ".printed", "𝔽 6");

  await other.goto(link.slice(0, -8));
  await shows(other, "#notice", "damaged");
  await other.goto(`${address}#v2=abc`);
  await shows(other, "#notice", "newer impexc");
});

scenario("a link of the release opens whole, with the same verdicts", async (page) => {
  await page.goto(`${address}${released.fragment}`);
  await shows(page, "#verdicts li", "write_back");
  assert.deepEqual(await page.locator("#editor .cm-line").allTextContents(), released.source);
  const names = await page.locator("#verdicts li .name").allTextContents();
  const badges = await page.locator("#verdicts li .badge").allTextContents();
  assert.deepEqual(
    names.map((name, i) => `${name} ${badges[i]}`),
    released.verdicts,
  );
  assert.equal(await page.locator("#inputs").inputValue(), released.inputs);
  assert.equal(await page.locator("#stdin").inputValue(), released.stdin);
  await press(page, "Run");
  await shows(page, ".printed", released.printed);
});

scenario("a draft survives a reload, an example, a link and another tab", async (page) => {
  await write(page, "mine := ");
  await verdict(page, "error");
  await page.keyboard.type("1");
  await verdict(page, "proved");
  await page.reload();
  await shows(page, "#editor", "mine := 1");
  const draft = await page.getByLabel("Examples and drafts").inputValue();

  await choose(page, "euclid.imp");
  await shows(page, "#notice", "Your draft is kept");
  await write(page, "second := 2");
  await page.goto(`${address}${keptLink}`);
  await shows(page, "#editor", "read y");
  await choose(page, draft);
  await shows(page, "#editor", "mine := 1");

  const other = await page.context().newPage();
  await other.goto(address);
  await shows(other, "#editor", "mine := 1");
  await write(other, "theirs := 3");
  await page.waitForFunction((key) => localStorage.getItem(key)?.includes("theirs"), draft);
  await write(page, "mine := 4");
  await press(page, "Discard draft");
  await press(page, "Undo");
  const stored = await page.evaluate(() => JSON.stringify(localStorage));
  for (const source of ["second := 2", "theirs := 3", "mine := 4"]) assert(stored.includes(source), source);
});

scenario("Stop ends a runaway, and markup stays text", async (page) => {
  await write(page, "while true do skip end");
  await verdict(page, "proved");
  await press(page, "Run");
  await press(page, "Stop");
  await shows(page, "#output", "Stopped.");

  const markup = "<img src=x onerror=alert(1)><b>bold</b>";
  await write(page, `print "${markup}"`);
  await page.keyboard.press("Control+Enter");
  assert.equal(await page.locator(".printed").textContent(), `${markup}\n`);
  await page.getByRole("tab", { name: "Derivation" }).click();
  await shows(page, "#derivation li", markup);
  assert.equal(await page.locator("main b, main img[src=x]").count(), 0);
});
