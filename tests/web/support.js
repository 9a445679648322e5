// A real server, and Chromium to look at it.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

/** Far longer than anything takes; it only keeps a broken test from hanging. */
const PATIENCE = 180_000;
const environment = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !name.startsWith("ALPHASIM_")),
);

export class Server {
  folder = mkdtempSync(join(tmpdir(), "alphasim-web-"));

  async start(...flags) {
    this.process = spawn(process.env.PROGRAM, ["serve", "--listen=127.0.0.1:0", ...flags], {
      cwd: this.folder,
      env: { ...environment, ALPHASIM_LOG: "warn" },
      stdio: ["ignore", "pipe", "inherit"],
    });
    const [line] = await once(this.process.stdout, "data");
    [this.url] = /http:\/\/\S+/.exec(String(line));
    return this;
  }

  /** Runs the program beside the server, and gives what it prints. */
  run(...words) {
    const options = { cwd: this.folder, env: environment, encoding: "utf8" };
    return execFileSync(process.env.PROGRAM, words, options);
  }

  example(name) {
    this.run("example", name, "-o", `${name}.step`);
    return readFileSync(join(this.folder, `${name}.step`), "utf8");
  }

  async get(path) {
    const reply = await fetch(`${this.url}${path}`);
    assert.equal(reply.status, 200, path);
    return Buffer.from(await reply.arrayBuffer());
  }

  /** Gives the job once it has ended. */
  async job(name, content, params = {}) {
    const body = new FormData();
    body.append("file", new Blob([content]), name);
    body.append("params", JSON.stringify(params));
    const request = { method: "POST", headers: { prefer: "wait=170" }, body };
    return (await fetch(`${this.url}/v1/jobs`, request)).json();
  }

  async stop() {
    this.process.kill("SIGKILL");
    await once(this.process, "exit");
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** `CHROMIUM` names the browser if it is not on the path. */
export function launch(...flags) {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  assert(executablePath, "Chromium was not found; scripts/test installs it");
  const args = ["--disable-quic", "--use-angle=swiftshader", "--enable-unsafe-swiftshader"];
  return chromium.launch({ executablePath, args: [...args, ...flags], timeout: PATIENCE });
}

/** Runs `scenario` in a new tab, which must not throw, break the policy or leave the server. */
export async function visit(browser, url, scenario, viewport = { width: 1280, height: 800 }) {
  const page = await browser.newPage({ viewport });
  const faults = [];
  page.setDefaultTimeout(PATIENCE);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => {
    // Scenarios bring these about on purpose, and check what the page then shows.
    const isRefusal = /^Failed to load resource|WebGL context/.test(message.text());
    if (message.type() === "error" && !isRefusal) faults.push(message.text());
  });
  page.on("request", (request) => {
    if (new URL(request.url()).origin !== new URL(url).origin) faults.push(request.url());
  });
  try {
    await page.goto(url);
    await scenario(page);
    assert.deepEqual(faults, []);
  } finally {
    await page.close();
  }
}

export function button(page, name) {
  return page.getByRole("button", { name, exact: true });
}

export async function choose(page, name, content) {
  const file = { name, mimeType: "application/octet-stream", buffer: Buffer.from(content) };
  await page.locator("input[type=file]").first().setInputFiles(file);
}

/** A pane of the 3D view, once it has what it is to show. */
export async function pane(page, title) {
  const found = page.getByRole("application", { name: title });
  await found.and(page.locator("[aria-busy=false]")).waitFor();
  return found;
}

/** The share of an element's pixels, below its label, for which `isCounted(red, green, blue)`. */
export async function share(element, isCounted) {
  const page = element.page();
  await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn))));
  const png = (await element.screenshot()).toString("base64");
  const bytes = await page.evaluate(async (encoded) => {
    const file = new Blob([Uint8Array.from(atob(encoded), (letter) => letter.charCodeAt(0))]);
    const [image, side] = [await createImageBitmap(file), 160];
    const context = new OffscreenCanvas(side, side).getContext("2d");
    context.drawImage(image, 0, 50, image.width, image.height - 50, 0, 0, side, side);
    return [...context.getImageData(0, 0, side, side).data];
  }, png);
  const counted = bytes.filter((_, at) => at % 4 === 0 && isCounted(...bytes.slice(at, at + 3)));
  return (4 * counted.length) / bytes.length;
}

/** An OBJ file of 10 mm cubes in rows, one part for each name. */
export function cubes(names) {
  const columns = Math.ceil(Math.sqrt(names.length));
  const faces = ["0231", "4576", "0154", "2673", "0462", "1375"];
  const cube = (name, index) => {
    const [x, y] = [15 * (index % columns), 15 * Math.floor(index / columns)];
    const corner = (bits) => `v ${x + 10 * (bits & 1)} ${y + 5 * (bits & 2)} ${2.5 * (bits & 4)}`;
    const face = (corners) => `f ${[...corners].map((at) => 8 * index + 1 + Number(at)).join(" ")}`;
    return [`o ${name}`, ...[0, 1, 2, 3, 4, 5, 6, 7].map(corner), ...faces.map(face)];
  };
  return `${names.flatMap(cube).join("\n")}\n`;
}
