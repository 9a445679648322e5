// Odd names, bad files, keys, and browsers and builds that cannot show 3D.

import assert from "node:assert/strict";
import { button, choose, cubes, launch, pane, Server, visit } from "./support.js";

const ONE_CUBE = cubes(["cube"]);

export function markupInNamesIsJustText({ server, browser }) {
  const names = ["<script>alert(1)</script>", "<img/src=x>", "a*", "ab"];
  return visit(browser, server.url, async (page) => {
    await choose(page, "<b>.obj", cubes(names));
    await pane(page, "Original");
    for (const name of [names[0], "a*"]) {
      await page.getByRole("treeitem", { name }).click();
      await button(page, "Remove").click();
    }
    await button(page, "Simplify").click();
    await page.getByText("4 → 2", { exact: true }).waitFor();
    assert.deepEqual(
      (await page.locator("[role=treeitem] .name").allTextContents()).slice(1),
      names,
    );
    assert.equal(await page.locator("body script, body b, main img").count(), 0);
    const policy = (await fetch(server.url)).headers.get("content-security-policy");
    assert.match(policy, /^default-src 'none'; script-src 'self';/);
    assert.doesNotMatch(policy, /unsafe/);
  });
}

export function everyFailureSaysWhy({ server, browser }) {
  return visit(browser, server.url, async (page) => {
    const alert = (hasText) => page.getByRole("alert").filter({ hasText }).waitFor();
    await choose(page, "letter.step", "Dear supplier, please find the model attached.");
    await alert(/letter.step could not be opened.*STEP/);
    await choose(page, "cube.obj", ONE_CUBE);
    await page.getByLabel("Feature size").fill("wide");
    await button(page, "Simplify").click();
    await alert(/not started.*feature_size/);
    await page.getByLabel("Feature size").fill("0.00001 mm");
    await button(page, "Simplify").click();
    await alert(/The job failed.*use at least/);
  });
}

export async function aKeyIsAskedForAndSentAndAJobCanBeCancelled({ browser }) {
  const server = new Server();
  const key = server.run("key", "create", "acme").trim();
  await server.start("--workers=0");
  const scenario = async (page) => {
    const enter = async (text) => {
      await page.getByLabel("Key", { exact: true }).fill(text);
      await page.keyboard.press("Enter");
    };
    await enter("wrong");
    await page.getByText("The server turned this key down").waitFor();
    await enter(key);
    await page.getByText("No jobs yet").waitFor();
    await choose(page, "cube.obj", ONE_CUBE);
    await pane(page, "Original");
    await button(page, "Simplify").click();
    await button(page, "Cancel").click();
    await page.getByText("The job was stopped").waitFor();
    assert(!(await page.content()).includes(key), "the curl command names a variable instead");
  };
  await visit(browser, server.url, scenario).finally(() => server.stop());
}

async function pictureWidth(page) {
  const picture = page.getByRole("img", { name: "The original and the result" }).first();
  return picture.evaluate((image) => image.decode().then(() => image.naturalWidth));
}

export async function withoutWebGlTheResultIsAPicture({ server }) {
  const { id } = await server.job("cube.obj", ONE_CUBE);
  const browser = await launch("--disable-3d-apis");
  const scenario = async (page) => assert.equal(await pictureWidth(page), 1600);
  await visit(browser, `${server.url}/#job=${id}`, scenario).finally(() => browser.close());
}

export function thePageOfABuildWithoutNodeShowsPictures({ server, browser }) {
  return visit(browser, `${server.url}/basic`, async (page) => {
    await page.getByText("Node.js 18").waitFor();
    await choose(page, "plain.obj", ONE_CUBE);
    await button(page, "Simplify").click();
    await page.locator("article", { hasText: "plain.obj" }).getByText("faces became 6").waitFor();
    assert.equal(await pictureWidth(page), 1600);
  });
}
