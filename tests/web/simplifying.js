// What a user does on a good day.

import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { button, choose, cubes, pane, share, visit } from "./support.js";

const isModel = (red) => red < 200;
const isBlue = (red, _, blue) => blue > red + 60;
const isGreen = (red, green, blue) => green > red + 50 && green > blue + 20;
const isWarm = (red, _, blue) => red > blue + 60;
const isRed = (red, green) => red > green + 100;

async function saved(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return [download.suggestedFilename(), readFileSync(await download.path(), "latin1")];
}

export function uploadKeepRunCompareAndDownload({ server, browser, actuator }) {
  return visit(browser, server.url, async (page) => {
    await choose(page, "actuator.step", actuator);
    const original = await pane(page, "Original");
    assert.equal(await share(original, isGreen), 0);
    await page.getByRole("treeitem", { name: "receptacle" }).click();
    await button(page, "Keep").click();
    await button(page, "Clear the selection").click();
    assert((await share(original, isGreen)) > 0, "the kept part is green");

    await button(page, "Simplify").click();
    await page.getByText("It contains the original").waitFor();
    for (const title of ["Original", "Result"]) {
      assert((await share(await pane(page, title), isModel)) > 0.02, `${title} is drawn`);
    }
    const id = page.url().split("#job=")[1];
    const { components } = JSON.parse(await server.get(`/v1/jobs/${id}/report`));
    const kept = components.filter(({ method }) => method === "keep");
    assert.deepEqual(
      kept.map(({ path }) => /receptacle/.test(path)),
      [true],
    );

    const [name, step] = await saved(page, "Download");
    assert.equal(name, "actuator-simplified.step");
    assert.equal(step, (await server.get(`/v1/jobs/${id}/result`)).toString("latin1"));
    assert((await saved(page, "GLB"))[1].startsWith("glTF"));

    await button(page, "Overlay").click();
    const overlay = await pane(page, "over the original");
    const whole = await share(overlay, isModel);
    assert((await share(overlay, isBlue)) > 0.02, "the result lies over the original");
    await button(page, "Section").click();
    await page.getByRole("slider", { name: "Position of the section" }).fill("0.9");
    assert((await share(overlay, isModel)) < 0.7 * whole, "the section takes most of it away");
    await button(page, "Section").click();

    await button(page, "Distance").click();
    assert((await share(await pane(page, "Distance"), isWarm)) > 0.001, "closed gaps are coloured");

    await button(page, "Side by side").click();
    await page.getByText("Check cable routes").click();
    await button(page, "Try a sample").click();
    await page.getByText("1 of 2 routes clear").waitFor();
    assert((await share(await pane(page, "Result"), isRed)) > 0, "the violation is marked");
  });
}

export async function anEarlierJobRunsAgainWithoutAnUpload({ server, browser, actuator }) {
  const first = await server.job("it's mine.step", actuator, { method: "box" });
  await visit(browser, server.url, async (page) => {
    await page.getByRole("button", { name: /^Done it's mine/ }).click();
    await pane(page, "Result");
    await page.getByRole("button", { name: "This looks like a connector" }).click();
    await page.getByRole("treeitem", { name: "receptacle", selected: true }).waitFor();

    await page.getByLabel("Method").selectOption("hull");
    await button(page, "Run again with these settings").click();
    await page.waitForURL((url) => !url.hash.includes(first.id));
    await page.getByText("It contains the original").waitFor();
    const [second] = JSON.parse(await server.get("/v1/jobs")).jobs;
    assert.deepEqual([second.model, second.params.method], [first.model, "hull"]);

    await page.getByText("The same request with curl").click();
    const command = `${await page.locator("pre").textContent()} --silent --noproxy '*'`;
    const third = JSON.parse(execSync(command));
    assert.deepEqual(
      [third.status, third.model, third.params],
      ["succeeded", second.model, second.params],
    );
  });
}

export function anExampleRunsByKeyboardInANarrowWindow({ server, browser }) {
  const scenario = async (page) => {
    const tabTo = async (target) => {
      await target.waitFor();
      for (
        let presses = 0;
        !(await target.evaluate((it) => it === document.activeElement));
        presses++
      ) {
        assert(presses < 80, `${target} is out of the keyboard's reach`);
        await page.keyboard.press("Tab");
      }
    };
    await tabTo(page.getByRole("button", { name: /^Actuator/ }));
    await page.keyboard.press("Enter");
    await tabTo(page.getByRole("tree"));
    for (const key of ["ArrowDown", "ArrowDown", "l"]) await page.keyboard.press(key);
    await page.getByRole("treeitem", { name: "locked" }).waitFor();

    const original = await pane(page, "Original");
    await tabTo(original);
    await page.keyboard.press("Escape");
    const before = await share(original, isModel);
    for (const key of "---") await page.keyboard.press(key);
    assert((await share(original, isModel)) < 0.7 * before, "the keys zoom out");

    await tabTo(button(page, "Simplify"));
    await page.keyboard.press("Enter");
    await tabTo(button(page, "Download"));
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  };
  return visit(browser, server.url, scenario, { width: 360, height: 740 });
}

export function fiveThousandPartsCanBeFoundAndPicked({ server, browser }) {
  return visit(browser, server.url, async (page) => {
    await choose(page, "board.obj", cubes(Array.from({ length: 5000 }, (_, at) => `chip_${at}`)));
    const original = await pane(page, "Original");
    assert((await share(original, isModel)) > 0.1);
    assert((await share(original, (red) => red < 50)) < 0.02, "neither edges nor ground are black");
    assert((await page.getByRole("treeitem").count()) < 200, "only the rows in view exist");

    await page.getByRole("tree").press("End");
    await page.getByRole("treeitem", { name: "chip_4999", selected: true }).waitFor();
    await page.getByRole("tree").press("Enter");
    await button(page, "Clear the selection").click();
    await original.click();
    await original.press("r");
    await page.getByRole("treeitem", { name: "chip_4999 removed", selected: true }).waitFor();

    await page.getByRole("searchbox").fill("chip_12");
    await page.getByText("111 components found").waitFor();
  });
}

export function theSliderFetchesOnlyWhatDiffers({ server, browser, actuator }) {
  return visit(browser, server.url, async (page) => {
    await choose(page, "actuator.step", actuator);
    await page.getByLabel("Method").selectOption("feature_lod");
    await page.getByLabel("Several levels").check();
    await button(page, "Simplify").click();
    await page.getByText("100% of the features").waitFor();
    const result = await pane(page, "Result");
    const whole = await result.screenshot();
    const id = page.url().split("#job=")[1];
    const { levels } = JSON.parse(await server.get(`/v1/jobs/${id}/levels`));
    const fetched = page.waitForResponse(/result\?format=glb&level=0&since=4$/);
    await page.getByRole("slider", { name: "Level", exact: true }).fill("0");
    await (await fetched).finished();
    await result.getByText(`${levels[0].metrics.faces_after} faces`).waitFor();
    assert((await share(result, isModel)) > 0.02 && !whole.equals(await result.screenshot()));
    assert.equal((await saved(page, "Download"))[0], "actuator-simplified.0.step");
  });
}
