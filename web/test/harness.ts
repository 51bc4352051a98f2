// Starts the real impexc serve and a headless Chromium. IMPEXC and CHROMIUM may name them.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { after, test } from "node:test";
import { chromium, type Page } from "playwright-core";

function findChromium(): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const paths = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env.CHROMIUM ?? paths.find((path) => existsSync(path));
  assert(found, "install Chromium, or set CHROMIUM to its path");
  return found;
}

const browser = await chromium.launch({
  executablePath: findChromium(),
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
});
const server = spawn(process.env.IMPEXC ?? "../bin/impexc", ["serve", "--port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
process.on("exit", () => server.kill());
after(async () => {
  server.kill();
  await browser.close();
});
const [greeting] = await once(createInterface(server.stdout), "line", { signal: AbortSignal.timeout(30_000) });
export const address: string = greeting.match(/http:\S+/)[0];

/** Tests a fresh profile. Any error of the page, breach of its policy or outside request fails the test. */
export function scenario(name: string, act: (page: Page) => Promise<void>): void {
  test(name, async () => {
    const context = await browser.newContext({ viewport: { width: 1280, height: 760 } });
    const faults: string[] = [];
    context.setDefaultTimeout(60_000);
    context.on("weberror", (error) => faults.push(error.error().message));
    context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on("request", (request) => request.url().startsWith(address) || faults.push(`request to ${request.url()}`));
    try {
      const page = await context.newPage();
      await page.goto(address);
      await verdict(page, "proved");
      await act(page);
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  });
}

/** Waits for the verdict on the text that is in the editor now. */
export async function verdict(page: Page, expected: string): Promise<void> {
  assert.equal(await page.locator("#status .badge").textContent(), expected);
}

export async function shows(page: Page, selector: string, text: string | RegExp): Promise<void> {
  await page.locator(selector).filter({ hasText: text }).first().waitFor();
}

export async function press(page: Page, name: string): Promise<void> {
  await page.getByRole("button", { name, exact: true }).first().click();
}

export async function choose(page: Page, example: string): Promise<void> {
  await page.getByLabel("Examples and drafts").selectOption(example);
}

/** Replaces the program, by pasting. */
export async function write(page: Page, source: string): Promise<void> {
  await page.getByRole("textbox", { name: "Program" }).focus();
  await page.keyboard.press("ControlOrMeta+a");
  await page.evaluate((text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.activeElement?.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, source);
}

export async function lit(page: Page, which: "pointed" | "current"): Promise<string> {
  return (await page.locator(`#editor .${which}`).allTextContents()).join("");
}
